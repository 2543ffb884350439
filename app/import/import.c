#include "app/import/import-job.h"

#include "app/import/subset.h"
#include "app/problem/set.h"

enum {
    INVERSE_ITERATIONS = 20000
};

struct Importer {
    GMutex lock;
    GHashTable *files; /* path to DataFile */
};

Importer *importer_new(void)
{
    Importer *importer = g_atomic_rc_box_new0(Importer);
    g_mutex_init(&importer->lock);
    importer->files =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)data_file_unref);
    return importer;
}

Importer *importer_ref(Importer *importer)
{
    return g_atomic_rc_box_acquire(importer);
}

static void clear_importer(void *data)
{
    Importer *importer = data;
    g_hash_table_unref(importer->files);
    g_mutex_clear(&importer->lock);
}

void importer_unref(Importer *importer)
{
    g_atomic_rc_box_release_full(importer, clear_importer);
}

const DataFile *importer_keep(Importer *importer, DataFile *file)
{
    g_mutex_lock(&importer->lock);
    if (!g_hash_table_contains(importer->files, file->path))
        g_hash_table_insert(importer->files, g_strdup(file->path), data_file_ref(file));
    const DataFile *kept = g_hash_table_lookup(importer->files, file->path);
    g_mutex_unlock(&importer->lock);
    return kept;
}

const DataFile *importer_file(Importer *importer, const char *path, GCancellable *cancellable,
                              GError **error)
{
    g_mutex_lock(&importer->lock);
    DataFile *file = g_hash_table_lookup(importer->files, path);
    g_mutex_unlock(&importer->lock);
    if (file)
        return file;
    /* Unlocked, so that a slow file does not hold up a thread that asks for another. */
    g_autoptr(DataFile) read = data_file_read(path, cancellable, error);
    return read ? importer_keep(importer, read) : NULL;
}

bool file_needs_import(const DataFile *file)
{
    return file->format != FORMAT_IMAGE && file->format != FORMAT_SOUND &&
           file->format != FORMAT_PROJECT && !file_is_set(file);
}

/* As an image file would give it: in [0, 1] if stored as bytes or words, and grey. */
static Array *as_picture(const ImportJob *job, Variable variable)
{
    size_t dims[ARRAY_MAX_RANK];
    const Array *array = variable.array;
    const size_t rank = array_long_axes(array, dims), channels = rank == 3 ? dims[2] : 1;
    if (!job_check_numbers(job, variable, false))
        return NULL;
    if (channels != 1 && channels != 3 && channels != 4) {
        g_autofree char *text = variable_describe(variable);
        app_fail(job->error, APP_ERROR_AMBIGUOUS,
                 "%s is no picture; if it holds patterns, name their readings with --data", text);
        return NULL;
    }
    double *values = array_to_reals(array, job->error);
    if (!values)
        return NULL;
    Array *picture = array_new_text(array->name, ARRAY_REAL, NULL);
    picture->rank = CLAMP(rank, 1, 2);
    picture->dims[0] = dims[0];
    picture->dims[1] = dims[1];
    picture->values = values;
    for (size_t i = 0, count = array_count(picture); channels > 1 && i < count; i++)
        values[i] =
            luminance(values[channels * i], values[channels * i + 1], values[channels * i + 2]);
    for (size_t i = 0, count = array_count(picture); array->full_scale > 0 && i < count; i++)
        values[i] /= array->full_scale;
    if (channels > 1)
        notice(job->notices, "Colour was converted to luminance.");
    if (array->full_scale > 0)
        notice(job->notices, "Integer pixels were divided by %.0f.", array->full_scale);
    return picture;
}

static Source *open_original(ImportJob *job)
{
    const ImportOptions *options = &job->options;
    Variable variable;
    if (!job_locate(job, options->image, &variable) ||
        !job_choose(job, &variable, count_arrays(variable.file, 2, 3) ? 2 : 1, 3, "image"))
        return NULL;
    const DataFile *file = variable.file;
    if (options->keep || options->truth || options->pairs || options->shape || options->order ||
        options->layout) {
        app_fail(job->error, file_needs_import(file) ? APP_ERROR_AMBIGUOUS : APP_ERROR_USAGE,
                 "%s would be opened as an original, which takes no import options; for "
                 "measurements give --matrix and --data, --hadamard or --kspace",
                 file->name);
        return NULL;
    }
    g_autoptr(Array) picture = as_picture(job, variable);
    if (!picture)
        return NULL;
    const bool is_image = file->format == FORMAT_IMAGE, is_signal = picture->rank == 1 && !is_image;
    g_autofree char *text = variable_describe(variable);
    if (!options->image && file_needs_import(file))
        notice(job->notices,
               "With no patterns and readings to pair, %s was opened as %s to be sampled.", text,
               is_signal ? "a signal" : "an image");
    replace_text(&job->options.image, job_reference(job, variable));
    notices_extend(job->notices, file->notices);
    const size_t height = is_image ? variable.array->dims[0] : is_signal ? 1 : picture->dims[0];
    Source *source = source_from_original(file->name, g_steal_pointer(&picture->values), height,
                                          array_count(picture) / height, is_signal);
    source->content->sample_rate = source->sample_rate = file->sample_rate;
    notices_extend(source->notices, job->notices);
    return source;
}

static Problem *import_set(ImportJob *job)
{
    const ImportOptions *options = &job->options;
    Problem *problem = NULL;
    if (options->pairs || options->order || options->layout)
        app_fail(job->error, APP_ERROR_USAGE,
                 "a measurement set describes itself, and takes only --keep, --subset and --truth");
    else
        problem = set_from_entries(job->input, "", job->error);
    if (problem && job->shape.width &&
        (job->shape.height != problem->spec.height || job->shape.width != problem->spec.width)) {
        app_fail(job->error, APP_ERROR_INPUT, "--shape is %s, but the measurement set is %zu×%zu",
                 options->shape, problem->spec.height, problem->spec.width);
        g_clear_pointer(&problem, problem_unref);
    }
    if (!problem)
        g_prefix_error(job->error, "%s: ", job->input->name);
    return problem;
}

static bool attach_truth(ImportJob *job, Problem *problem)
{
    g_clear_pointer(&problem->truth, g_free);
    if (!job->truth.array) {
        problem->truth = problem_invert(problem, INVERSE_ITERATIONS, job->cancellable, job->error);
        notice(job->notices, "The truth is the least-squares solution from all %zu readings%s.",
               problem_readings(problem),
               problem->m < problem_unknowns(problem)
                   ? ", which are too few to determine the picture"
                   : "");
        return problem->truth != NULL;
    }
    g_autoptr(Array) picture = as_picture(job, job->truth);
    if (!picture)
        return false;
    notices_extend(job->notices, job->truth.file->notices);
    problem->truth =
        array_in_shape(picture, problem, g_strcmp0(job->options.order, "column") == 0, job->error);
    if (!problem->truth)
        g_prefix_error(job->error, "%s: ", job->truth.file->name);
    return problem->truth != NULL;
}

static bool holds_only_kspace(const DataFile *file)
{
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        if (array->kind == ARRAY_COMPLEX && array_count(array) > 1)
            return count_arrays(file, 1, 3) == 1;
    }
    return false;
}

static Problem *import_all_readings(ImportJob *job)
{
    const ImportOptions *options = &job->options;
    if (job->input && file_is_set(job->input) && !options->matrix && !options->data &&
        !options->hadamard && !options->kspace)
        return import_set(job);
    Variable located = {0};
    if (!job_locate(job, options->data, &located))
        return NULL;
    job->data = located;
    notices_extend(job->notices, job->data.file->notices);
    if (options->hadamard)
        return import_hadamard(job);
    if (options->kspace ||
        (!options->matrix && (!options->data || !job->input) && holds_only_kspace(job->data.file)))
        return import_kspace(job);
    if (!job_locate(job, options->matrix, &located))
        return NULL;
    job->matrix = located;
    notices_extend(job->notices, job->matrix.file->notices);
    return import_matrix(job);
}

static Source *open_measurements(ImportJob *job)
{
    const ImportOptions *options = &job->options;
    Variable truth = {0};
    if (options->truth && !g_str_equal(options->truth, "all") &&
        !(job_locate(job, options->truth, &truth) && job_choose(job, &truth, 1, 3, "truth")))
        return NULL;
    job->truth = truth;
    g_autoptr(Problem) whole = import_all_readings(job);
    if (!whole || (options->truth && !attach_truth(job, whole)))
        return NULL;
    notices_extend(whole->notices, job->notices);
    double share = 1;
    if (options->keep)
        parse_share(options->keep, &share);
    g_autoptr(Problem) problem =
        share < 1
            ? problem_subset(whole, options->subset ? options->subset : "random", share, job->error)
            : problem_ref(whole);
    if (!problem || g_cancellable_set_error_if_cancelled(job->cancellable, job->error))
        return NULL;
    return source_from_problem((job->input ? job->input : job->data.file)->name, problem);
}

static bool is_original(const ImportJob *job)
{
    const ImportOptions *options = &job->options;
    if (options->image)
        return true;
    if (!job->input || options->matrix || options->data || options->hadamard || options->kspace ||
        file_is_set(job->input) || holds_only_kspace(job->input))
        return false;
    return job->input->format == FORMAT_TEXT || count_arrays(job->input, 1, 1) == 0 ||
           count_arrays(job->input, 2, 3) == 0;
}

static Source *run_job(ImportJob *job, const char *path)
{
    if (!import_options_check(&job->options, path, job->error))
        return NULL;
    if (job->options.shape)
        parse_shape(job->options.shape, &job->shape);
    job->input = path ? importer_file(job->importer, path, job->cancellable, job->error) : NULL;
    if (path && !job->input)
        return NULL;
    if (job->input && job->input->format == FORMAT_PROJECT) {
        app_fail(job->error, APP_ERROR_INPUT,
                 "%s is a project; open it in the workbench, or use pdncg replay",
                 job->input->name);
        return NULL;
    }
    return is_original(job) ? open_original(job) : open_measurements(job);
}

Source *importer_open(Importer *importer, const char *path, const ImportOptions *options,
                      ImportOptions *resolved, GCancellable *cancellable, GError **error)
{
    const ImportOptions none = {0};
    if (!options)
        options = &none;
    g_autoptr(GPtrArray) notices = g_ptr_array_new_with_free_func(g_free);
    ImportJob job = {.importer = importer,
                     .options = import_options_copy(options),
                     .notices = notices,
                     .cancellable = cancellable,
                     .error = error};
    Source *source = run_job(&job, path);
    if (source)
        source->arguments = import_options_arguments(options, path);
    if (resolved)
        *resolved = job.options;
    else
        import_options_clear(&job.options);
    return source;
}

Source *source_open(const char *path, const ImportOptions *options, GCancellable *cancellable,
                    GError **error)
{
    g_autoptr(Importer) importer = importer_new();
    return importer_open(importer, path, options, NULL, cancellable, error);
}
