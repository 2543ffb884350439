#include "app/problem/set.h"

#include "app/base/number-text.h"
#include "app/problem/select.h"

#include <math.h>

enum {
    NEWEST_FORMAT = 2,
    /* So many indices that are all 0 or 1 were meant as a mask. */
    SHORTEST_STRAY_MASK = 16,
};

static const char *const entries_of_format_2[] = {"channels", "complex", "sensitivities", "weights",
                                                  NULL};

bool file_is_set(const DataFile *file)
{
    /* In a lab's own file, "operator" may be the person at the bench. */
    const Array *name = data_file_find(file, "operator");
    if (name && name->kind == ARRAY_TEXT && pdncg_operator_find(name->text))
        return true;
    return file->format == FORMAT_NPZ && data_file_find(file, "b") &&
           data_file_find(file, "shape") && (name || data_file_find(file, "rows"));
}

typedef struct {
    const DataFile *file;
    const char *prefix;
    bool as_format_1;
    Problem *problem;
    int32_t *mask; /* the outputs that a mask chose, if b lists the others too */
    size_t mask_count;
    GError **error;
} SetReader;

static const Array *find(const SetReader *reader, const char *name)
{
    if (reader->as_format_1 && g_strv_contains(entries_of_format_2, name))
        return NULL;
    g_autofree char *full = g_strconcat(reader->prefix, name, NULL);
    return data_file_find(reader->file, full);
}

static const Array *numbers_with_gaps(const SetReader *reader, const char *name,
                                      bool may_be_complex)
{
    const Array *array = find(reader, name);
    if (!array)
        app_fail(reader->error, APP_ERROR_INPUT, _("the measurement set has no entry “%s”"), name);
    else if (!array_is_numeric(array) || array_count(array) == 0)
        app_fail(reader->error, APP_ERROR_INPUT, _("the entry “%s” holds no numbers"), name);
    else if (may_be_complex || array_check_real(array, reader->error))
        return array;
    return NULL;
}

static const Array *numbers(const SetReader *reader, const char *name, bool may_be_complex)
{
    const Array *array = numbers_with_gaps(reader, name, may_be_complex);
    return array && array_check_finite(array, reader->error) ? array : NULL;
}

/* 0 if it is not stated. */
static double stated_format(const SetReader *reader)
{
    const Array *format = find(reader, "format");
    return format && array_is_numeric(format) && array_count(format) == 1 ? array_get(format, 0)
                                                                          : 0;
}

static const char *read_operator_name(const SetReader *reader)
{
    const Array *name = find(reader, "operator");
    if (stated_format(reader) > NEWEST_FORMAT) {
        app_fail(reader->error, APP_ERROR_INPUT,
                 _("this measurement set is in a newer format than this version reads"));
        return NULL;
    }
    if (!name) {
        app_fail(reader->error, APP_ERROR_INPUT, _("the measurement set has no entry “operator”"));
        return NULL;
    }
    const char *text = name->kind == ARRAY_TEXT ? name->text : "";
    if (pdncg_operator_find(text))
        return text;
    g_autoptr(GString) known = g_string_new(NULL);
    for (size_t i = 0; pdncg_operator_info(i); i++)
        g_string_append_printf(known, "%s%s", i ? ", " : "", pdncg_operator_info(i)->name);
    app_fail(reader->error, APP_ERROR_INPUT, _("the operator “%s” is none of %s"), text,
             known->str);
    return NULL;
}

static bool read_shape(SetReader *reader, const char *operator_name)
{
    const Array *shape = numbers(reader, "shape", false);
    if (!shape)
        return false;
    const size_t rank = array_count(shape);
    if (rank > 2)
        return app_fail(reader->error, APP_ERROR_INPUT,
                        _("“shape” has %zu numbers, not (height, width) or (length,)"), rank);
    size_t sides[2] = {1, 1};
    for (size_t i = 0; i < rank; i++) {
        const double side = array_get(shape, i);
        if (side < 1 || side > 1e15 || side != floor(side))
            return app_fail(reader->error, APP_ERROR_INPUT,
                            _("“shape” holds %s, which is not a size"), number_text(side, 0).text);
        sides[2 - rank + i] = (size_t)side;
    }
    if (!shape_check(sides[0], sides[1], reader->error))
        return false;
    reader->problem = problem_new(operator_name, sides[0], sides[1], rank == 1);
    return true;
}

/* Leaves `value` alone if there is no such entry. */
static bool read_count(const SetReader *reader, const char *name, size_t least, size_t most,
                       size_t *value)
{
    if (!find(reader, name))
        return true;
    const Array *array = numbers(reader, name, false);
    if (!array)
        return false;
    const double number = array_get(array, 0);
    if (array_count(array) != 1 || number != floor(number) || number < (double)least ||
        number > (double)most)
        return app_fail(reader->error, APP_ERROR_INPUT,
                        _("“%s” must be one whole number from %zu to %zu"), name, least, most);
    *value = (size_t)number;
    return true;
}

static bool read_sensitivities(const SetReader *reader)
{
    Problem *problem = reader->problem;
    const Array *maps = numbers(reader, "sensitivities", true);
    if (!maps)
        return false;
    if (problem_domain(problem) != PDNCG_DOMAIN_FOURIER)
        return app_fail(reader->error, APP_ERROR_INPUT,
                        _("the operator “%s” takes no “sensitivities”"), problem->spec.name);
    const size_t rank = maps->rank, height = problem->spec.height, width = problem->spec.width;
    if (rank < 1 || rank > 3 || maps->dims[rank - 1] != width ||
        ((height > 1 || rank == 3) && (rank < 2 || maps->dims[rank - 2] != height))) {
        g_autofree char *found = array_describe(maps);
        return app_fail(reader->error, APP_ERROR_INPUT,
                        _("“sensitivities” is %s, but must be coils×%zu×%zu"), found, height,
                        width);
    }
    problem->spec.coils = array_count(maps) / (height * width);
    problem->spec.sensitivities = array_to_pairs(maps, reader->error);
    return problem->spec.sensitivities != NULL;
}

static bool read_planes(const SetReader *reader)
{
    Problem *problem = reader->problem;
    size_t is_complex = 0, reads_down = 0;
    if (!read_count(reader, "complex", 0, 1, &is_complex) ||
        !read_count(reader, "reads_down", 0, 1, &reads_down))
        return false;
    problem->reads_down = reads_down;
    problem->spec.is_complex = is_complex || find(reader, "sensitivities");
    return read_count(reader, "channels", 1, PDNCG_MAX_PLANES / problem_planes(problem),
                      &problem->spec.channels) &&
           (!find(reader, "sensitivities") || read_sensitivities(reader));
}

/* Leaves `values` alone if there is no such entry. */
static bool read_reals(const SetReader *reader, const char *name, size_t count, double *values)
{
    if (!find(reader, name))
        return true;
    const Array *array = numbers(reader, name, false);
    if (!array)
        return false;
    if (array_count(array) != count)
        return app_fail(reader->error, APP_ERROR_INPUT,
                        ngettext("“%s” must be %zu number", "“%s” must be %zu numbers", count),
                        name, count);
    for (size_t i = 0; i < count; i++)
        values[i] = array_get(array, i);
    return true;
}

static bool read_geometry(const SetReader *reader)
{
    PdncgOperatorSpec *spec = &reader->problem->spec;
    if (problem_domain(reader->problem) != PDNCG_DOMAIN_RAYS)
        return true;
    const Array *angles = numbers(reader, "angles", false);
    if (!angles || !numbers(reader, "detectors", false))
        return false;
    spec->views = array_count(angles);
    spec->angles = array_to_reals(angles, reader->error);
    if (!spec->angles ||
        !read_count(reader, "detectors", 1, PDNCG_MAX_UNKNOWNS / spec->views, &spec->detectors))
        return false;
    spec->centre = ((double)spec->detectors - 1) / 2;
    return read_reals(reader, "centre", 1, &spec->centre) &&
           read_reals(reader, "fan", 3, spec->fan);
}

static bool read_permutation(const SetReader *reader)
{
    const size_t n = problem_pixels(reader->problem);
    if (!find(reader, "permutation"))
        return true;
    const Array *array = numbers(reader, "permutation", false);
    if (!array)
        return false;
    if (array_count(array) != n)
        return app_fail(reader->error, APP_ERROR_INPUT,
                        _("“permutation” has %zu entries, but there are %zu unknowns"),
                        array_count(array), n);
    reader->problem->spec.permutation = array_to_indices(array, n, reader->error);
    return reader->problem->spec.permutation != NULL;
}

static size_t long_axes(const Array *array)
{
    size_t dims[ARRAY_MAX_RANK];
    return array_long_axes(array, dims);
}

/* As indices these would name two outputs again and again. White may be 255, as in a picture. */
static bool looks_like_mask(const Array *rows, size_t outputs)
{
    const size_t count = array_count(rows);
    if (count <= 2 || (count != outputs && count < SHORTEST_STRAY_MASK))
        return false;
    for (size_t i = 0; i < count; i++) {
        const double value = array_get(rows, i);
        if (value != 0 && value != 1 && value != rows->full_scale)
            return false;
    }
    return true;
}

static bool read_mask(SetReader *reader, const Array *mask)
{
    Problem *problem = reader->problem;
    const PdncgShape grid = problem_grid(problem);
    const size_t outputs = problem_outputs(problem), series = problem_series(problem);
    size_t dims[ARRAY_MAX_RANK], count = 0;
    const size_t rank = array_long_axes(mask, dims);
    if (array_count(mask) != outputs || rank > 2 || (rank == 2 && dims[0] != grid.height)) {
        g_autofree char *found = array_describe(mask);
        return app_fail(reader->error, APP_ERROR_INPUT,
                        _("“rows” is a mask of %s, but the operator has %zu×%zu outputs"), found,
                        grid.height, grid.width);
    }
    const Array *b = numbers_with_gaps(reader, "b", true);
    if (!b)
        return false;
    /* MATLAB's x(mask) and x(:) both run down the columns. */
    const bool by_columns =
        rank == 2 && reader->file->format == FORMAT_MAT && long_axes(b) <= 1 + (size_t)(series > 1);
    const bool lists_all = array_count(b) == outputs * series;
    int32_t *rows = g_new(int32_t, outputs);
    reader->mask = lists_all ? g_new(int32_t, outputs) : NULL;
    for (size_t i = 0; i < outputs; i++) {
        const size_t output = by_columns ? i % grid.height * grid.width + i / grid.height : i;
        const bool is_read = array_get(mask, output) != 0;
        if (is_read || lists_all)
            rows[problem->spec.row_count++] = (int32_t)output;
        if (is_read && lists_all)
            reader->mask[count] = (int32_t)i;
        count += is_read;
    }
    problem->spec.rows = rows;
    reader->mask_count = count;
    notice(problem->notices, _("“rows” was taken as a mask, which chooses %zu of %zu outputs."),
           count, outputs);
    if (by_columns)
        notice(problem->notices, _("“b” was taken to run down the mask’s columns, as in MATLAB."));
    return count > 0 ||
           app_fail(reader->error, APP_ERROR_INPUT, _("“rows” is a mask that chooses nothing"));
}

static bool read_rows(SetReader *reader)
{
    PdncgOperatorSpec *spec = &reader->problem->spec;
    const bool takes_rows = problem_domain(reader->problem) != PDNCG_DOMAIN_NONE;
    const size_t outputs = problem_outputs(reader->problem);
    if (takes_rows && outputs == 0)
        return app_fail(reader->error, APP_ERROR_INPUT,
                        _("the kernel is %zu×%zu, which is larger than the picture of %zu×%zu"),
                        spec->entry_rows, spec->entry_columns, spec->height, spec->width);
    if (!find(reader, "rows"))
        return true;
    const Array *rows = numbers(reader, "rows", false);
    if (!rows)
        return false;
    if (!takes_rows)
        return app_fail(reader->error, APP_ERROR_INPUT, _("the operator “%s” takes no “rows”"),
                        spec->name);
    if (looks_like_mask(rows, outputs))
        return read_mask(reader, rows);
    spec->row_count = array_count(rows);
    spec->rows = array_to_indices(rows, outputs, reader->error);
    return spec->rows != NULL;
}

static bool read_entries(const SetReader *reader)
{
    PdncgOperatorSpec *spec = &reader->problem->spec;
    const PdncgEntries kind = pdncg_operator_find(spec->name)->entries;
    if (kind == PDNCG_ENTRIES_NONE)
        return true;
    const Array *array = numbers(reader, set_entries_name(kind), false);
    if (!array)
        return false;
    const size_t rank = array->rank, most = kind == PDNCG_ENTRIES_BLOCKS ? 3 : 2;
    if (rank > most)
        return app_fail(reader->error, APP_ERROR_INPUT, _("“%s” has %zu axes, not %zu"),
                        array->name, rank, most);
    spec->entry_columns = rank > 0 ? array->dims[rank - 1] : 1;
    spec->entry_rows = rank > 1 ? array->dims[rank - 2] : 1;
    if (kind == PDNCG_ENTRIES_BLOCKS)
        spec->block_count = rank > 2 ? array->dims[0] : 1;
    const bool as_stored = kind == PDNCG_ENTRIES_MATRIX
                               ? array->kind != ARRAY_COMPLEX
                               : kind == PDNCG_ENTRIES_BLOCKS && array->kind == ARRAY_SMALL;
    if (!as_stored) {
        spec->entries = array_to_reals(array, reader->error);
        return spec->entries != NULL;
    }
    g_autoptr(Array) copy = array_copy(array, reader->error);
    if (copy)
        problem_take_entries(reader->problem, copy);
    return copy != NULL;
}

void problem_take_entries(Problem *problem, Array *array)
{
    problem->spec.entries = g_steal_pointer(&array->values);
    problem->spec.small_entries = g_steal_pointer(&array->small);
    problem->spec.row_starts = g_steal_pointer(&array->row_starts);
    problem->spec.column_indices = g_steal_pointer(&array->columns);
}

static bool has_row_for_each(const Array *array, size_t series)
{
    size_t dims[ARRAY_MAX_RANK];
    array_long_axes(array, dims);
    return series == 1 || dims[0] == series;
}

/* A matrix made in MATLAB gives a sinogram as b(:). A transform numbers its outputs row by row. */
static bool runs_down_columns(const SetReader *reader, const Array *array)
{
    return reader->file->format == FORMAT_MAT && long_axes(array) > 1 &&
           problem_domain(reader->problem) == PDNCG_DOMAIN_NONE &&
           problem_series(reader->problem) == 1;
}

/* A sinogram in the other orientation has as many readings, and would be solved as nonsense. */
static bool check_orientation(const SetReader *reader, const Array *b)
{
    const PdncgOperatorSpec *spec = &reader->problem->spec;
    return !spec->angles || spec->rows || problem_series(reader->problem) > 1 || b->rank != 2 ||
           long_axes(b) != 2 || b->dims[0] == spec->views ||
           app_fail(reader->error, APP_ERROR_INPUT,
                    _("“b” is %zu×%zu, but must go view by view, as %zu×%zu"), b->dims[0],
                    b->dims[1], spec->views, spec->detectors);
}

static bool read_readings(const SetReader *reader)
{
    Problem *problem = reader->problem;
    const size_t size = problem_reading_size(problem), series = problem_series(problem);
    const Array *b = numbers_with_gaps(reader, "b", size == 2);
    if (!b || !check_orientation(reader, b))
        return false;
    if (!has_row_for_each(b, series)) {
        g_autofree char *found = array_describe(b);
        return app_fail(reader->error, APP_ERROR_INPUT,
                        problem->spec.coils
                            ? _("“b” is %s, but must have a row for each of %zu coils")
                            : _("“b” is %s, but must have a row for each of %zu channels"),
                        found, series);
    }
    if (runs_down_columns(reader, b))
        notice(problem->notices, _("“b” was listed column by column, as MATLAB’s b(:) is."));
    problem->m = size * array_count(b);
    problem->b = array_to_list(b, size, runs_down_columns(reader, b), reader->error);
    return problem->b != NULL;
}

static bool read_weights(const SetReader *reader)
{
    Problem *problem = reader->problem;
    if (!find(reader, "weights"))
        return true;
    const Array *weights = numbers(reader, "weights", false);
    if (!weights)
        return false;
    const size_t count = array_count(weights), readings = problem_readings(problem),
                 series = problem_series(problem);
    if (count != readings && (count != series * readings || !has_row_for_each(weights, series))) {
        g_autofree char *found = array_describe(weights);
        return app_fail(reader->error, APP_ERROR_INPUT,
                        _("“weights” is %s, but must be %zu values, or in the shape of “b”"), found,
                        readings);
    }
    problem->weight_count = count;
    problem->weights = array_to_list(weights, 1, runs_down_columns(reader, weights), reader->error);
    bool any_counts = false;
    for (size_t i = 0; problem->weights && i < count; i++) {
        any_counts |= problem->weights[i] > 0;
        if (problem->weights[i] < 0)
            return app_fail(reader->error, APP_ERROR_INPUT,
                            _("“weights” has %s at index %zu, but no weight may be negative"),
                            number_text(problem->weights[i], 6).text, i);
    }
    return problem->weights &&
           (any_counts || app_fail(reader->error, APP_ERROR_INPUT,
                                   _("“weights” is all zeros, so nothing is measured")));
}

static bool read_extras(const SetReader *reader)
{
    const Array *rate = find(reader, "sample_rate");
    if (rate && array_is_numeric(rate) && array_count(rate) == 1 && isfinite(array_get(rate, 0)))
        reader->problem->sample_rate = fmax(0, array_get(rate, 0));
    const Array *spacing = find(reader, "spacing");
    if (spacing && array_is_numeric(spacing) && array_count(spacing) == 2)
        reader->problem->spacing = spacing_of(array_get(spacing, 0), array_get(spacing, 1), true);
    if (!find(reader, "truth"))
        return true;
    const Array *truth = numbers(reader, "truth", true);
    reader->problem->truth =
        truth ? array_in_shape(truth, reader->problem, false, reader->error) : NULL;
    return reader->problem->truth != NULL;
}

static Problem *read_set(SetReader reader)
{
    const char *operator_name = read_operator_name(&reader);
    if (!operator_name || !read_shape(&reader, operator_name) || !reader.problem)
        return NULL;
    g_autoptr(Problem) problem = reader.problem;
    const bool is_read = read_planes(&reader) && read_geometry(&reader) && read_entries(&reader) &&
                         read_rows(&reader) && read_permutation(&reader) &&
                         read_readings(&reader) && read_extras(&reader) &&
                         problem_check(problem, reader.error) && read_weights(&reader);
    g_autofree int32_t *mask = reader.mask;
    if (!is_read)
        return NULL;
    return mask ? problem_select(problem, mask, reader.mask_count, reader.error)
                : g_steal_pointer(&problem);
}

Problem *set_from_entries(const DataFile *file, const char *prefix, GError **error)
{
    const SetReader reader = {file, prefix, .error = error};
    g_autoptr(Problem) problem = read_set(reader);
    return problem && numbers(&reader, "b", true) ? g_steal_pointer(&problem) : NULL;
}

/* Format 1 let a set hold any other entry, so one of those names may mean something else there. */
Problem *set_with_gaps(const DataFile *file, GError **error)
{
    g_autoptr(GError) cause = NULL;
    const SetReader newest = {file, "", .error = &cause};
    const double format = stated_format(&newest);
    Problem *problem = format == 1 ? NULL : read_set(newest);
    if (problem)
        return problem;
    if (format <= 1)
        problem = read_set((SetReader){file, "", true, .error = cause ? NULL : error});
    if (!problem && cause)
        g_propagate_error(error, g_steal_pointer(&cause));
    if (problem && cause)
        warnings_add(
            problem->warnings,
            _("The set was read as format 1, without the entries of format 2, because %s."),
            cause->message);
    for (const char *const *name = entries_of_format_2; problem && !cause && *name; name++)
        if (find(&newest, *name))
            warnings_add(
                problem->warnings,
                _("The entry “%s” was ignored, because “format” is 1; set that to 2 to use it."),
                *name);
    return problem;
}
