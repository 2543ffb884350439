#include "app/inspect/import-trial.h"

#include "app/inspect/layers.h"
#include "app/inspect/run-picture.h"
#include "app/jobs/task.h"

struct ImportTrial {
    Importer *importer; /* used by one attempt at a time */
    GPtrArray *paths;   /* the input first */
    void (*done)(void *data);
    void *data;
    GCancellable *listener;
    GCancellable *cancellable; /* of the attempt in hand; NULL if there is none */
    ImportOptions options;     /* the newest */
    ImportOutcome outcome;
};

typedef struct {
    ImportTrial *trial;
    Importer *importer;
    GStrv paths;
    ImportOptions options;
    GCancellable *cancellable;
    ImportOutcome outcome;
} Attempt;

static void outcome_clear(ImportOutcome *outcome)
{
    import_options_clear(&outcome->resolved);
    g_clear_pointer(&outcome->source, source_unref);
    g_clear_pointer(&outcome->preview, field_unref);
    g_clear_error(&outcome->error);
    g_clear_pointer(&outcome->references, g_ptr_array_unref);
    g_clear_pointer(&outcome->descriptions, g_ptr_array_unref);
    g_clear_pointer(&outcome->listing, g_free);
}

static void attempt_free(void *data)
{
    Attempt *attempt = data;
    importer_unref(attempt->importer);
    g_strfreev(attempt->paths);
    import_options_clear(&attempt->options);
    g_object_unref(attempt->cancellable);
    outcome_clear(&attempt->outcome);
    g_free(attempt);
}

static void list_arrays(const DataFile *file, bool is_input, ImportOutcome *outcome,
                        GString *listing)
{
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        const bool is_named = *array->name;
        g_autofree char *size = array_describe(array);
        g_autofree char *description =
            g_strdup_printf("%s%s%s  (%s)", is_named && is_input ? "" : file->name,
                            is_named && !is_input ? ": " : "", array->name, size);
        g_string_append_printf(listing, "%s%s", listing->len ? "\n" : "", description);
        if (!array_is_numeric(array) || array_count(array) < 2)
            continue;
        if (array_count(array) > outcome->largest_count) {
            outcome->largest = outcome->references->len;
            outcome->largest_count = array_count(array);
        }
        g_ptr_array_add(outcome->references, g_strconcat(is_named && is_input ? "" : file->path,
                                                         is_named ? ":" : "", array->name, NULL));
        g_ptr_array_add(outcome->descriptions, g_steal_pointer(&description));
    }
}

static Field *preview_of(const Source *source)
{
    if (source->measured)
        return layer_compute(LAYER_NAIVE, source->measured, NULL, NULL);
    return field_of_truth(source->content);
}

static void make_attempt(void *data)
{
    Attempt *attempt = data;
    ImportOutcome *outcome = &attempt->outcome;
    Importer *importer = attempt->importer;
    if (g_cancellable_is_cancelled(attempt->cancellable))
        return;
    GString *listing = g_string_new(NULL);
    outcome->references = g_ptr_array_new_with_free_func(g_free);
    outcome->descriptions = g_ptr_array_new_with_free_func(g_free);
    for (char **path = attempt->paths; *path; path++) {
        g_autoptr(GError) error = NULL;
        const DataFile *file = importer_outline(importer, *path, attempt->cancellable, &error);
        if (file)
            list_arrays(file, path == attempt->paths, outcome, listing);
        else
            g_string_append_printf(listing, "\n%s", error->message);
    }
    outcome->listing = g_string_free(listing, FALSE);
    if (import_options_check(&attempt->options, attempt->paths[0], &outcome->error))
        outcome->source = importer_open(importer, attempt->paths[0], &attempt->options,
                                        &outcome->resolved, attempt->cancellable, &outcome->error);
    if (outcome->source && !g_cancellable_is_cancelled(attempt->cancellable))
        outcome->preview = preview_of(outcome->source);
}

static void begin_attempt(ImportTrial *trial);

static void report_attempt(void *data)
{
    Attempt *attempt = data;
    ImportTrial *trial = attempt->trial;
    g_clear_object(&trial->cancellable);
    if (g_cancellable_is_cancelled(attempt->cancellable)) {
        begin_attempt(trial);
        return;
    }
    const ImportOutcome former = trial->outcome;
    trial->outcome = attempt->outcome;
    attempt->outcome = former;

    trial->done(trial->data);
}

ImportTrial *import_trial_new(Importer *importer, const char *path, void (*done)(void *data),
                              void *data)
{
    ImportTrial *trial = g_new(ImportTrial, 1);
    *trial = (ImportTrial){importer_ref(importer), g_ptr_array_new_null_terminated(1, g_free, TRUE),
                           done, data, g_cancellable_new()};
    import_trial_add_file(trial, path);
    return trial;
}

void import_trial_free(ImportTrial *trial)
{
    cancellable_drop(&trial->listener);
    cancellable_drop(&trial->cancellable);
    import_options_clear(&trial->options);
    importer_unref(trial->importer);
    g_ptr_array_unref(trial->paths);
    outcome_clear(&trial->outcome);
    g_free(trial);
}

void import_trial_add_file(ImportTrial *trial, const char *path)
{
    if (!g_ptr_array_find_with_equal_func(trial->paths, path, g_str_equal, NULL))
        g_ptr_array_add(trial->paths, g_strdup(path));
}

static void begin_attempt(ImportTrial *trial)
{
    static const TaskKind ATTEMPT = {make_attempt, report_attempt, attempt_free};
    trial->cancellable = g_cancellable_new();
    Attempt *attempt = g_new(Attempt, 1);
    *attempt =
        (Attempt){trial, importer_ref(trial->importer), g_strdupv((char **)trial->paths->pdata),
                  import_options_copy(&trial->options), g_object_ref(trial->cancellable)};
    task_run(&ATTEMPT, attempt, trial->listener);
}

void import_trial_try(ImportTrial *trial, const ImportOptions *options)
{
    import_options_clear(&trial->options);
    trial->options = import_options_copy(options);
    if (trial->cancellable)
        g_cancellable_cancel(trial->cancellable);
    else
        begin_attempt(trial);
}

const ImportOutcome *import_trial_outcome(const ImportTrial *trial)
{
    return trial->cancellable || !trial->outcome.listing ? NULL : &trial->outcome;
}
