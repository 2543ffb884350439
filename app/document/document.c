#include "app/document/document.h"

#include "app/jobs/lane.h"

#include <glib/gstdio.h>
#include <stdatomic.h>

/* The copy for recovery waits for a lull; a sweep offers none, so each of its points counts. */
enum {
    LULL_MS = 1500
};

struct _Document {
    GObject parent;
    Workbench *workbench;
    Lane *reader, *writer;
    char *path, *opening;
    GCancellable *cancellable; /* of the file being read */
    guint era;                 /* counts the sources */
    guint edits, saved_edits;
    guint saves;        /* in progress */
    atomic_uint copies; /* that wait to be written */
    bool awaits_first_run;
    Recovery *recovery;
    guint timer;
};

G_DEFINE_FINAL_TYPE(Document, document, G_TYPE_OBJECT)

static guint needs_import_signal, used_signal;

typedef struct {
    Document *document;
    char *path;
    GCancellable *cancellable;
    Recovery *orphan;
    Importer *importer;
    Project *project; /* to save, or as read */
    Source *source;
    guint era, edits;
    bool asks; /* how to read it, even where that can be worked out */
    GError *error;
} Transfer;

static Transfer *transfer_new(Document *self, const char *path)
{
    Transfer *transfer = g_new(Transfer, 1);
    *transfer = (Transfer){self, g_strdup(path), .era = self->era, .edits = self->edits};
    return transfer;
}

static void transfer_free(void *data)
{
    Transfer *transfer = data;
    g_free(transfer->path);
    g_clear_object(&transfer->cancellable);
    if (transfer->orphan)
        recovery_free(transfer->orphan, true);
    g_clear_pointer(&transfer->importer, importer_unref);
    g_clear_pointer(&transfer->project, project_free);
    g_clear_pointer(&transfer->source, source_unref);
    g_clear_error(&transfer->error);
    g_free(transfer);
}

/* With no project, the copy is no longer needed. Of several that wait, the last is enough. */
static void write_copy(void *data)
{
    Transfer *transfer = data;
    if (atomic_fetch_sub(&transfer->document->copies, 1) > 1)
        return;
    if (transfer->project)
        project_save(transfer->project, transfer->path, false, &transfer->error);
    else
        g_unlink(transfer->path);
}

static void update_copy(Document *self)
{
    static const TaskKind COPY = {write_copy, NULL, transfer_free};
    const bool is_needed = document_is_modified(self);
    g_clear_handle_id(&self->timer, g_source_remove);
    if (is_needed && !self->recovery)
        self->recovery = recovery_new();
    if (!self->recovery)
        return;
    Transfer *transfer = transfer_new(self, self->recovery->path);
    transfer->project = is_needed ? workbench_to_project(self->workbench) : NULL;
    atomic_fetch_add(&self->copies, 1);
    lane_push(self->writer, &COPY, transfer);
}

static gboolean on_lull(void *data)
{
    Document *self = data;
    if (self->workbench->live->state == LIVE_SOLVING || self->workbench->race->running)
        return G_SOURCE_CONTINUE;
    self->timer = 0;
    update_copy(self);
    return G_SOURCE_REMOVE;
}

void document_mark_clean(Document *self)
{
    self->saved_edits = self->edits;
    update_copy(self);
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
}

static void count_edit(Document *self, bool is_urgent)
{
    self->edits++;
    g_clear_handle_id(&self->timer, g_source_remove);
    if (is_urgent)
        update_copy(self);
    else
        self->timer = g_timeout_add(LULL_MS, on_lull, self);
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
}

static void on_changed(Document *self, guint flags)
{
    if (flags & CHANGED_SOURCE) {
        self->era++;
        self->awaits_first_run = true;
        g_clear_pointer(&self->path, g_free);
        document_cancel_open(self);
        document_mark_clean(self);
    } else if (flags & CHANGED_LIST && self->awaits_first_run) {
        self->awaits_first_run = false;
    } else if (flags & CHANGED_LIST) {
        count_edit(self, false);
    } else if (flags & CHANGED_SWEEP && self->workbench->sweep_job->solved > 0) {
        count_edit(self, true);
    }
}

static void read_file(void *data)
{
    Transfer *transfer = data;
    if (file_is_project(transfer->path)) {
        transfer->project = project_load(transfer->path, transfer->cancellable, &transfer->error);
        return;
    }
    transfer->importer = importer_new();
    const DataFile *file =
        importer_file(transfer->importer, transfer->path, transfer->cancellable, &transfer->error);
    if (file && !transfer->asks && !file_needs_import(file))
        transfer->source = importer_open(transfer->importer, transfer->path, NULL, NULL,
                                         transfer->cancellable, &transfer->error);
}

static void take_project(Document *self, Transfer *transfer)
{
    workbench_open_project(self->workbench, transfer->project);
    if (!transfer->orphan) {
        self->path = g_strdup(transfer->path);
        document_mark_clean(self);
        return;
    }
    g_clear_pointer(&self->writer, lane_free);
    self->writer = lane_new(false);

    self->saves = 0;
    if (self->recovery)
        recovery_free(self->recovery, false);
    self->recovery = g_steal_pointer(&transfer->orphan);
    count_edit(self, false);
}

static void finish_reading(void *data)
{
    Transfer *transfer = data;
    Document *self = transfer->document;
    if (g_cancellable_is_cancelled(transfer->cancellable))
        return;
    document_cancel_open(self);
    if (transfer->error) {
        changes_fail(self->workbench->changes, transfer->error);
        return;
    }
    if (!transfer->orphan)
        g_signal_emit(self, used_signal, 0, transfer->path);
    if (transfer->project)
        take_project(self, transfer);
    else if (transfer->source)
        workbench_open_source(self->workbench, transfer->source, NULL);
    else
        g_signal_emit(self, needs_import_signal, 0, transfer->importer, transfer->path);
}

static void begin_reading(Document *self, const char *path, Recovery *orphan, bool asks)
{
    static const TaskKind READ = {read_file, finish_reading, transfer_free};
    document_cancel_open(self);
    Transfer *transfer = transfer_new(self, path);
    self->cancellable = g_cancellable_new();
    self->opening = orphan ? g_strdup("unsaved work") : g_filename_display_basename(path);
    transfer->cancellable = g_object_ref(self->cancellable);
    transfer->orphan = orphan;
    transfer->asks = asks;
    lane_push(self->reader, &READ, transfer);
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
}

void document_open(Document *self, const char *path)
{
    begin_reading(self, path, NULL, false);
}

void document_import(Document *self, const char *path)
{
    begin_reading(self, path, NULL, true);
}

void document_recover(Document *self, Recovery *orphan)
{
    begin_reading(self, orphan->path, orphan, false);
}

void document_cancel_open(Document *self)
{
    if (!self->cancellable)
        return;
    g_cancellable_cancel(self->cancellable);
    g_clear_object(&self->cancellable);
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
        update_copy(self);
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
    lane_push(self->writer, &SAVE, transfer);
    changes_emit(self->workbench->changes, CHANGED_DOCUMENT);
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
    g_cancellable_cancel(self->cancellable);
    g_clear_handle_id(&self->timer, g_source_remove);
    lane_free(self->reader);
    lane_free(self->writer);
    if (self->recovery)
        recovery_free(self->recovery, document_is_modified(self));
    g_clear_object(&self->cancellable);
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
    self->reader = lane_new(false);
    self->writer = lane_new(false);
}

Document *document_new(Workbench *workbench)
{
    Document *self = g_object_new(APP_TYPE_DOCUMENT, NULL);
    self->workbench = g_object_ref(workbench);
    workbench_listen(workbench, G_CALLBACK(on_changed), self);
    return self;
}
