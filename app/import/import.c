#include "app/import/import.h"

#include "app/import/passed-over.h"
#include "app/import/picture-array.h"
#include "app/import/slices.h"
#include "app/import/source-kinds.h"
#include "app/problem/planes.h"
#include "app/problem/repeats.h"
#include "app/problem/select.h"
#include "app/problem/subset.h"
#include "app/restore/noise.h"
#include "app/restore/picture-problem.h"

enum {
    INVERSE_ITERATIONS = 20000
};

/* The kind that a flag asks for, if one does. */
static const SourceKind *named_kind(const ImportOptions *options)
{
    if (options->as)
        return source_kind_find(options->as);
    for (size_t i = 0; source_kind_at(i); i++)
        for (size_t k = 0; import_flag_at(k); k++)
            if (import_options_get(options, import_flag_at(k)) &&
                flag_is_listed(source_kind_at(i)->named_by, import_flag_at(k)))
                return source_kind_at(i);
    return NULL;
}

/* NULL if the file is an outline that no reader of slices knows. */
static const SourceKind *recognised_kind(const Import *import)
{
    const bool is_outline = file_is_outline(import->data.file);
    const SourceKind *kind = NULL;
    for (size_t i = 0; (kind = source_kind_at(i)); i++)
        if (kind->recognise && (kind->reads_slices || !is_outline) && kind->recognise(import))
            break;
    return kind;
}

/* If the kind was only a guess at loose arrays, another flag may well put it right. */
static bool check_flags(const Import *import, const SourceKind *kind, bool is_guess)
{
    const DataFile *file = import->data.file;
    for (size_t i = 0; import_flag_at(i); i++) {
        const ImportFlag *flag = import_flag_at(i);
        if (!import_options_get(&import->options, flag) || source_kind_takes(kind, flag))
            continue;
        if (!flag_is_listed(kind->ignores, flag))
            return app_fail(import->error,
                            is_guess && file_needs_import(file) ? APP_ERROR_AMBIGUOUS
                                                                : APP_ERROR_USAGE,
                            _("%s would be opened with --as %s, which takes no --%s; for "
                              "measurements give --matrix and --data, --hadamard or --kspace"),
                            file->name, kind->name, flag->name);
        notice(import->notices, _("--%s does not apply here, and was ignored."), flag->name);
    }
    return true;
}

static bool locate_truth(Import *import)
{
    const char *reference = import->options.truth;
    Variable truth = {0};
    if (reference && !g_str_equal(reference, "all") &&
        !(import_locate(import, reference, &truth) && import_choose(import, &truth, 1, 3, "truth")))
        return false;
    import->truth = truth;
    return true;
}

static bool attach_truth(Import *import, Problem *problem)
{
    Variable truth = import->truth;
    g_clear_pointer(&problem->truth, g_free);
    if (!truth.array) {
        problem->truth =
            problem_invert(problem, INVERSE_ITERATIONS, import->cancellable, import->error);
        notice(
            problem->notices,
            problem->m < problem_unknowns(problem)
                ? _("The truth is the least-squares solution from all %zu readings, which are too "
                    "few to determine the picture.")
                : _("The truth is the least-squares solution from all %zu readings."),
            problem_readings(problem));
        return problem->truth != NULL;
    }
    const bool is_colour = problem_planes(problem) == 3;
    const bool as_stored =
        truth.file->format != FORMAT_IMAGE && problem_planes(problem) > 1 && !is_colour;
    const bool is_whole = as_stored && !(import->slices.count > 1 && truth.array->rank >= 3 &&
                                         truth.array->dims[0] == import->slices.count);
    g_autoptr(Array) picture = is_whole    ? NULL
                               : as_stored ? import_read_slice(import, truth, 0)
                                           : import_picture(import, truth, is_colour);
    if (is_whole ? !import_load_whole(import, &truth) : !picture)
        return false;
    import_take_notices(import, truth.file, is_colour);
    notices_extend(problem->notices, import->notices);
    problem->truth = array_in_shape(is_whole ? truth.array : picture, problem,
                                    g_strcmp0(import->options.order, "column") == 0, import->error);
    if (!problem->truth)
        g_prefix_error(import->error, "%s: ", truth.file->name);
    return problem->truth != NULL;
}

/* What is done to the readings of every kind. */
static Problem *tidy_readings(Import *import, Problem *as_read)
{
    const ImportOptions *options = &import->options;
    g_autoptr(Problem) finite = problem_without_gaps(as_read, import->error);
    if (!finite) {
        g_prefix_error(import->error, "%s: ", import->data.file->name);
        return NULL;
    }
    g_autoptr(Problem) whole = g_strcmp0(options->repeats, "keep") == 0
                                   ? problem_ref(finite)
                                   : problem_merge_repeats(finite, import->error);
    if (!whole || (options->truth && !attach_truth(import, whole)))
        return NULL;
    double share = 1;
    if (options->keep)
        parse_share(options->keep, &share);
    return share < 1 ? problem_subset(whole, options->subset ? options->subset : "random", share,
                                      import->error)
                     : g_steal_pointer(&whole);
}

static bool open_files(Import *import, const char *path)
{
    const ImportOptions *options = &import->options;
    import->input = path ? import_file(import, path) : NULL;
    if (path && !import->input)
        return false;
    if (import->input && import->input->format == FORMAT_PROJECT)
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("%s is a project; open it in the workbench, or use pdncg replay"),
                        import->input->name);
    Variable data = {0};
    if (!import_locate(import, options->image ? options->image : options->data, &data))
        return false;
    import->data = data;
    return true;
}

/* Reads no more of a large file than its kind needs. */
static const SourceKind *open_kind(Import *import, const char *path, const SourceKind *named)
{
    import->wants_outline = !named || named->reads_slices;
    if (!open_files(import, path))
        return NULL;
    const SourceKind *kind = named ? named : recognised_kind(import);
    if (kind && kind->reads_slices)
        return kind;
    import->wants_outline = false;
    if (!open_files(import, path))
        return NULL;
    return kind ? kind : recognised_kind(import);
}

/* Without an array that did not fit in memory, any guess at the file's kind is likely wrong. */
static bool check_nothing_too_large(const Import *import)
{
    const DataFile *file = import->data.file;
    for (guint i = 0; !import->data.array && i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        if (array->kind == ARRAY_SKIPPED && array->skip == SKIP_TOO_LARGE) {
            data_file_fail_unreadable(file, array, import->error);
            g_prefix_error(import->error, "%s: ", file->name);
            return false;
        }
    }
    return true;
}

static bool mixes_depths(const GPtrArray *images)
{
    for (guint i = 1; i < images->len; i++)
        if (((const StoredImage *)images->pdata[i])->format.white !=
            ((const StoredImage *)images->pdata[0])->format.white)
            return true;
    return false;
}

static Source *open_source(Import *import, const char *path)
{
    ImportOptions *options = &import->options;
    if (!import_options_check(options, path, import->error))
        return NULL;
    if (options->shape)
        parse_shape(options->shape, &import->shape);
    const SourceKind *named = named_kind(options), *kind = open_kind(import, path, named);
    if (!kind || (!named && kind->is_original && !check_nothing_too_large(import)))
        return NULL;
    replace_text(&options->as, g_strdup(kind->name));
    if (!check_flags(import, kind, !named) || !locate_truth(import))
        return NULL;
    g_autoptr(Problem) as_read = kind->read(import);
    size_t only;
    /* What is no stack has one slice, so that --slice 3 is not passed over. */
    if (!as_read || (options->slice && !import->slices.count &&
                     source_kind_takes(kind, import_flag_find("slice")) &&
                     !import_choose_slice(import, import->data.file->name, 1, &only)))
        return NULL;
    if (as_read->b || !named)
        import_warn_of_passed_over(import, as_read);
    notices_extend(as_read->notices, import->notices);
    warnings_extend(as_read->warnings, import->warnings);
    g_autoptr(Problem) content = as_read->b ? tidy_readings(import, as_read) : problem_ref(as_read);
    if (!content || g_cancellable_set_error_if_cancelled(import->cancellable, import->error))
        return NULL;
    const DataFile *file = import->input && content->b ? import->input : import->data.file;
    Source *source = source_from_problem(file->name, content);
    source->kind = g_intern_static_string(kind->name);
    source->slices = import->slices;
    source->slices.mixes_depths = mixes_depths(import->data.file->images);
    for (size_t i = 0; importer_file_at(import->importer, i); i++)
        g_ptr_array_add(source->inputs, inputs_ref(importer_file_at(import->importer, i)->inputs));
    if (source->slices.count) {
        source->slice_arguments = import_options_arguments(options, path);
        source->files = importer_ref(import->importer);
        source->release_files = (GDestroyNotify)importer_unref;
    }
    return source;
}

Source *importer_open(Importer *importer, const char *path, const ImportOptions *options,
                      ImportOptions *resolved, GCancellable *cancellable, GError **error)
{
    const ImportOptions none = {0};
    if (!options)
        options = &none;
    /* What a range of slices shares is found on one that is not empty. */
    for (size_t empty = 0;; empty++) {
        g_autoptr(GPtrArray) notices = g_ptr_array_new_with_free_func(g_free),
                             warnings = warnings_new();
        g_autoptr(GError) cause = NULL;
        Import import = {.importer = importer,
                         .options = import_options_copy(options),
                         .empty_slices = empty,
                         .notices = notices,
                         .warnings = warnings,
                         .cancellable = cancellable,
                         .error = &cause};
        Source *source = open_source(&import, path);
        const bool is_last = !g_error_matches(cause, APP_ERROR, APP_ERROR_EMPTY) ||
                             empty == import.slices.last - import.slices.first;
        if (is_last && resolved)
            *resolved = import.options;
        else
            import_options_clear(&import.options);
        if (!is_last)
            continue;
        if (source)
            source->arguments = import_options_arguments(options, path);
        else if (cause)
            g_propagate_error(error, g_steal_pointer(&cause));
        return source;
    }
}

Source *source_open(const char *path, const ImportOptions *options, GCancellable *cancellable,
                    GError **error)
{
    g_autoptr(Importer) importer = importer_new();
    return importer_open(importer, path, options, NULL, cancellable, error);
}

Source *source_open_slice(const Source *source, size_t slice, GCancellable *cancellable,
                          GError **error)
{
    g_auto(ImportOptions) options = {0};
    const char *path = NULL;
    if (!source->slice_arguments) {
        app_fail(error, APP_ERROR_INPUT, _("%s has no other slices"), source->title);
        return NULL;
    }
    if (!import_options_parse(&options, (const char *const *)source->slice_arguments, &path, error))
        return NULL;
    replace_text(&options.slice, g_strdup_printf("%zu", slice));
    g_autoptr(Importer) importer = source->files ? importer_ref(source->files) : importer_new();
    return importer_open(importer, path, &options, NULL, cancellable, error);
}

/* A pasted picture has no file, but can go from original to measurement and back. */
static Source *turn_pasted(const Source *source, const SourceKind *kind, GError **error)
{
    const Problem *from = source->content;
    const bool is_original = !from->b && !from->is_signal;
    if (!(is_original ? kind == source_kind_find("picture")
                      : from->picture && !from->spec.rows && kind && kind->is_original)) {
        app_fail(error, APP_ERROR_INPUT, _("%s has no file to open again"), source->title);
        return NULL;
    }
    g_auto(PixelPlanes) pixels = picture_result(from, is_original ? from->truth : from->b);
    const PictureInfo bytes = {{'u', 1}, UINT8_MAX, .bin = 1};
    g_autoptr(Problem) to = is_original ? picture_content_new(&pixels, false, &bytes, error)
                                        : problem_new("pixels", pixels.height, pixels.width, false);
    if (!to)
        return NULL;
    if (is_original) {
        to->picture->noise = noise_measure(to);
    } else {
        to->spec.channels = from->spec.channels;
        to->truth = g_steal_pointer(&pixels.values);
    }
    Source *turned = source_from_problem(source->title, to);
    turned->kind = g_intern_static_string(kind->name);
    return turned;
}

Source *source_reopen(const Source *source, const char *const *flags, GCancellable *cancellable,
                      GError **error)
{
    g_auto(ImportOptions) before = {0}, options = {0};
    const char *path = NULL, *unused = NULL;
    if (!import_options_parse(&options, flags, &unused, error))
        return NULL;
    if (!source->arguments)
        return turn_pasted(source, source_kind_find(options.as), error);
    if (!import_options_parse(&before, (const char *const *)source->arguments, &path, error))
        return NULL;
    const SourceKind *kind = named_kind(&options);
    if (kind)
        replace_text(&before.as, NULL);
    for (size_t i = 0; import_flag_at(i); i++) {
        const ImportFlag *flag = import_flag_at(i);
        if (!import_options_get(&options, flag) && (!kind || source_kind_takes(kind, flag)))
            import_options_set(&options, flag, import_options_get(&before, flag));
    }
    return source_open(path, &options, cancellable, error);
}
