#include "app/document/document.h"

#include "app/document/autosave.h"
#include "app/import/source-kinds.h"
#include "app/jobs/task.h"
#include "app/simulate/sampling.h"

/* A solve that took this long is worth keeping, even if it is the source's first. */
static const double LONG_SOLVE_SECONDS = 5;

struct _Document {
    GObject parent;
    Workbench *workbench;
    Autosave *autosave;
    GCancellable *listener; /* of saves */
    char *path, *opening;
    GCancellable *cancellable; /* of the file being read */
    guint era;                 /* counts the sources */
    guint edits, saved_edits;
    guint saves; /* in progress */
    bool awaits_first_run, restores_pictures;
};

G_DEFINE_FINAL_TYPE(Document, document, G_TYPE_OBJECT)

static guint needs_import_signal, used_signal;

typedef struct {
    Document *document;
    char *path;
    GCancellable *cancellable;
    Recovery *orphan;
    Source *former; /* to be opened again, with `flags` */
    GStrv flags;
    Importer *importer;
    Project *project; /* to save, or as read */
    Source *source;
    guint era, edits;
    bool restores; /* a picture, in place of sampling it */
    bool asks;     /* how to read it, even where that can be worked out */
    GError *error;
} Transfer;

static Transfer *transfer_new(Document *self, const char *path)
{
    Transfer *transfer = g_new(Transfer, 1);
    *transfer = (Transfer){self, g_strdup(path), .era = self->era, .edits = self->edits,
                           .restores = self->restores_pictures};
    return transfer;
}

static void transfer_free(void *data)
{
    Transfer *transfer = data;
    g_free(transfer->path);
    g_clear_object(&transfer->cancellable);
    if (transfer->orphan)
        recovery_free(transfer->orphan, true);
    g_clear_pointer(&transfer->former, source_unref);
    g_strfreev(transfer->flags);
    g_clear_pointer(&transfer->importer, importer_unref);
    g_clear_pointer(&transfer->project, project_free);
    g_clear_pointer(&transfer->source, source_unref);
    g_clear_error(&transfer->error);
    g_free(transfer);
}

void document_mark_clean(Document *self)
{
    self->saved_edits = self->edits;
    autosave_discard(self->autosave);
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
}

static void count_edit(Document *self)
{
    self->edits++;
    autosave_schedule(self->autosave);
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
}

/* A lesson answers the change by marking the document clean. */
static void on_point_finished(Document *self, guint turn)
{
    self->edits++;
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
    if (document_is_modified(self))
        autosave_add_point(self->autosave, turn);
}

static void on_changed(Document *self, guint flags)
{
    const Run *shown = live_solve_shown(self->workbench->live);
    if (flags & CHANGED_SOURCE) {
        self->era++;
        self->awaits_first_run = true;
        g_clear_pointer(&self->path, g_free);
        document_cancel_open(self);
        document_mark_clean(self);
    } else if (self->awaits_first_run && shown && shown->seconds >= LONG_SOLVE_SECONDS) {
        self->awaits_first_run = false;
        count_edit(self);
    } else if (flags & CHANGED_LIST && self->awaits_first_run) {
        self->awaits_first_run = false;
    } else if (flags & CHANGED_LIST) {
        count_edit(self);
    }
}

/* A project does not record which runs had a painted mask: they are those whose problem the source
 * and their settings do not give. `verdicts` holds the problems that were judged already. */
static void find_painting(Source *source, Run *run, GHashTable *verdicts)
{
    if (!run->source)
        run->source = source_ref(source);
    if (run->problem->picture) {
        run->is_painted = run->problem->picture->painted != NULL;
        return;
    }
    if (!g_hash_table_contains(verdicts, run->problem)) {
        g_autoptr(Problem) sampled = source_problem(run->source, &run->asked, NULL);
        const bool may_differ = sampled && sampled != run->problem;
        g_autofree char *expected = may_differ ? problem_checksum(sampled) : NULL;
        g_autofree char *actual = may_differ ? problem_checksum(run->problem) : NULL;
        g_hash_table_insert(verdicts, run->problem,
                            GINT_TO_POINTER(!sampled || g_strcmp0(expected, actual) != 0));
    }
    run->is_painted = g_hash_table_lookup(verdicts, run->problem) != NULL;
}

static void read_project(Transfer *transfer)
{
    g_autoptr(GHashTable) verdicts = g_hash_table_new(NULL, NULL);
    const Project *project = transfer->project =
        transfer->orphan ? recovery_load(transfer->orphan, transfer->cancellable, &transfer->error)
                         : project_load(transfer->path, transfer->cancellable, &transfer->error);
    for (guint i = 0; project && i < project->runs->len; i++)
        find_painting(project->source, project->runs->pdata[i], verdicts);
    for (guint i = 0; project && i < project->sweeps->len; i++) {
        const ProjectSweep *sweep = project->sweeps->pdata[i];
        for (size_t point = 0; point < sweep_points(&sweep->sweep); point++)
            if (sweep->runs[point])
                find_painting(project->source, sweep->runs[point], verdicts);
    }
}

/* If that fails, the transfer stays as it was. */
static void open_to_restore(Transfer *transfer)
{
    g_auto(ImportOptions) options = {.as = g_strdup("picture")};
    Source *source = importer_open(transfer->importer, transfer->path, &options, NULL,
                                   transfer->cancellable, NULL);
    if (!source)
        return;
    g_clear_pointer(&transfer->source, source_unref);
    g_clear_error(&transfer->error);
    transfer->source = source;
}

static void read_file(void *data)
{
    Transfer *transfer = data;
    if (transfer->former) {
        transfer->source = source_reopen(transfer->former, (const char *const *)transfer->flags,
                                         transfer->cancellable, &transfer->error);
        return;
    }
    if (file_is_project(transfer->path)) {
        read_project(transfer);
        return;
    }
    transfer->importer = importer_new();
    const DataFile *file = importer_outline(transfer->importer, transfer->path,
                                            transfer->cancellable, &transfer->error);
    if (file && !transfer->asks && file_opens_unasked(transfer->importer, file))
        transfer->source = importer_open(transfer->importer, transfer->path, NULL, NULL,
                                         transfer->cancellable, &transfer->error);
    /* A picture with NaN in it is no original, but its holes can be filled. */
    if (file && file->format == FORMAT_IMAGE && !file_needs_import(file) &&
        (transfer->error ||
         (transfer->restores && transfer->source && !transfer->source->measured)))
        open_to_restore(transfer);
    /* The dialog shows the same message, beside the controls that can answer it. */
    if (file && file_needs_import(file))
        g_clear_error(&transfer->error);
}

static void take_project(Document *self, Transfer *transfer)
{
    workbench_open_project(self->workbench, transfer->project);
    if (!transfer->orphan) {
        self->path = g_strdup(transfer->path);
        document_mark_clean(self);
        return;
    }
    autosave_adopt(self->autosave, g_steal_pointer(&transfer->orphan));
    count_edit(self);
}

static void finish_reading(void *data)
{
    Transfer *transfer = data;
    Document *self = transfer->document;

    document_cancel_open(self);
    if (transfer->error) {
        changes_fail(self->workbench->changes, transfer->error);
        return;
    }
    if (!transfer->orphan && transfer->path)
        g_signal_emit(self, used_signal, 0, transfer->path);
    if (transfer->project)
        take_project(self, transfer);
    else if (transfer->former)
        workbench_reopen(self->workbench, transfer->source);
    else if (transfer->source)
        workbench_open_source(self->workbench, transfer->source, NULL);
    else
        g_signal_emit(self, needs_import_signal, 0, transfer->importer, transfer->path);
}

/* Takes the transfer and the name. */
static void begin_reading(Document *self, Transfer *transfer, char *name)
{
    static const TaskKind READ = {read_file, finish_reading, transfer_free};
    document_cancel_open(self);
    self->cancellable = g_cancellable_new();
    self->opening = name;
    transfer->cancellable = g_object_ref(self->cancellable);
    task_run(&READ, transfer, self->cancellable);
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
}

void document_open(Document *self, const char *path)
{
    begin_reading(self, transfer_new(self, path), g_filename_display_basename(path));
}

void document_import(Document *self, const char *path)
{
    Transfer *transfer = transfer_new(self, path);
    transfer->asks = true;
    begin_reading(self, transfer, g_filename_display_basename(path));
}

void document_reopen(Document *self, const char *const *flags)
{
    Transfer *transfer = transfer_new(self, NULL);
    transfer->former = source_ref(setup_source(self->workbench->setup));
    transfer->flags = g_strdupv((char **)flags);
    begin_reading(self, transfer, g_strdup(transfer->former->title));
}

void document_take_pasted(Document *self, Source *source, const GError *error)
{
    static const char *const AS_PICTURE[] = {"--as", "picture", NULL};
    if (!source) {
        changes_fail(self->workbench->changes, error);
        return;
    }
    g_autoptr(Source) picture =
        self->restores_pictures ? source_reopen(source, AS_PICTURE, NULL, NULL) : NULL;
    Settings settings = first_settings(source);
    settings.colour = problem_channels(source->content) == 3;
    workbench_open_source(self->workbench, picture ? picture : source, picture ? NULL : &settings);
}

void document_recover(Document *self, Recovery *orphan)
{
    Transfer *transfer = transfer_new(self, orphan->path);
    transfer->orphan = orphan;
    begin_reading(self, transfer, g_strdup(_("unsaved work")));
}

void document_cancel_open(Document *self)
{
    if (!self->cancellable)
        return;
    cancellable_drop(&self->cancellable);
    g_clear_pointer(&self->opening, g_free);
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
}

static void write_project(void *data)
{
    Transfer *transfer = data;
    project_save(transfer->project, transfer->path, true, &transfer->error);
}

static void finish_saving(void *data)
{
    const Transfer *transfer = data;
    Document *self = transfer->document;
    self->saves--;
    if (transfer->error) {
        changes_fail(self->workbench->changes, transfer->error);
    } else if (transfer->era == self->era) {
        g_free(self->path);
        self->path = g_strdup(transfer->path);
        self->saved_edits = transfer->edits;
        if (!document_is_modified(self))
            autosave_discard(self->autosave);
        g_signal_emit(self, used_signal, 0, transfer->path);
    }
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
}

void document_save(Document *self, const char *path)
{
    static const TaskKind SAVE = {write_project, finish_saving, transfer_free};
    Transfer *transfer = transfer_new(self, path);
    transfer->project = workbench_to_project(self->workbench);
    self->saves++;
    task_run_in_turn(&SAVE, transfer, self->listener);
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
}

void document_restore_pictures(Document *self, bool restores)
{
    self->restores_pictures = restores;
}

const char *document_path(const Document *self)
{
    return self->path;
}

const char *document_opening(const Document *self)
{
    return self->opening;
}

bool document_is_saving(const Document *self)
{
    return self->saves > 0;
}

bool document_is_modified(const Document *self)
{
    return self->edits != self->saved_edits;
}

static void document_finalize(GObject *object)
{
    Document *self = APP_DOCUMENT(object);
    cancellable_drop(&self->cancellable);
    cancellable_drop(&self->listener);
    autosave_free(self->autosave, document_is_modified(self));
    g_object_unref(self->workbench);
    g_free(self->path);
    g_free(self->opening);
    G_OBJECT_CLASS(document_parent_class)->finalize(object);
}

static void document_class_init(DocumentClass *class)
{
    G_OBJECT_CLASS(class)->finalize = document_finalize;
    needs_import_signal =
        g_signal_new("needs-import", APP_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                     G_TYPE_NONE, 2, G_TYPE_POINTER, G_TYPE_STRING);
    used_signal = g_signal_new("used", APP_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void document_init(Document *self)
{
    self->listener = g_cancellable_new();
}

Document *document_new(Workbench *workbench)
{
    Document *self = g_object_new(APP_TYPE_DOCUMENT, NULL);
    self->workbench = g_object_ref(workbench);
    self->autosave = autosave_new(workbench);
    g_signal_connect_object(workbench->changes, "point-finished", G_CALLBACK(on_point_finished),
                            self, G_CONNECT_SWAPPED);
    workbench_listen(workbench, G_CALLBACK(on_changed), self);
    return self;
}
