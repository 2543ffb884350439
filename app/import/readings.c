#include "app/import/readings.h"

#include "app/problem/planes.h"
#include "app/problem/select.h"

#include <math.h>

size_t pair_member(const Import *import, size_t pair, size_t count, bool negative)
{
    return g_str_equal(import->options.pairs, "halves") ? pair + negative * count
                                                        : 2 * pair + negative;
}

/* The axis, 0 or 1, that runs from the positive reading to the negative one; otherwise −1. */
static int pair_axis(const Import *import, const Array *array)
{
    size_t dims[ARRAY_MAX_RANK];
    if (!import->options.pairs || array_long_axes(array, dims) != 2)
        return -1;
    return dims[1] == 2 ? 1 : dims[0] == 2 ? 0 : -1;
}

void import_prefer_pair_table(Import *import)
{
    const DataFile *file = import->data.file;
    if (!import->data.array && file->format == FORMAT_TEXT &&
        pair_axis(import, file->arrays->pdata[0]) >= 0)
        import->data.array = file->arrays->pdata[0];
}

bool import_data_is_grid(const Import *import)
{
    return !import->options.pairs && array_has_long_axes(import->data.array, 2, 2);
}

/* Settles whether the first axis runs fastest. */
static bool lists_by_columns(Import *import)
{
    const Array *data = import->data.array;
    if (!array_has_long_axes(data, 2, ARRAY_MAX_RANK))
        return false;
    g_autofree char *text = variable_describe(import->data);
    const int axis = pair_axis(import, data);
    if (axis >= 0 && !import->options.flatten) {
        notice(import->notices,
               axis ? _("Each row of %s is one pair.") : _("Each column of %s is one pair."), text);
        return (axis == 1) == g_str_equal(import->options.pairs, "halves");
    }
    if (!import->options.flatten) {
        const bool is_matlab = import->data.file->format == FORMAT_MAT;
        import->options.flatten = g_strdup(is_matlab ? "column" : "row");
        notice(
            import->notices,
            is_matlab
                ? _("The readings in %s were listed column by column (--flatten row changes that).")
                : _("The readings in %s were listed row by row (--flatten column changes that)."),
            text);
    }
    return g_str_equal(import->options.flatten, "column");
}

static size_t count_equal(const double *values, size_t count, double magnitude)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        found += fabs(values[i]) == magnitude;
    return found;
}

/* A measured number is exactly zero only if it is a whole number of a converter's steps. Even then
 * zero should come about as often as one step up or down does; twice that is allowed. */
static bool zeros_are_chance(const double *values, size_t count)
{
    double step = INFINITY;
    for (size_t i = 0; i < count; i++)
        if (values[i] != 0)
            step = fmin(step, fabs(values[i]));
    for (size_t i = 0; i < count; i++)
        if (fabs(remainder(values[i], step)) > 1e-6 * step)
            return false;
    return count_equal(values, count, 0) <= 2 * count_equal(values, count, step);
}

static bool zeros_are_unmeasured(const Import *import)
{
    return g_strcmp0(import->options.zeros, "unmeasured") == 0;
}

static bool is_zero(const double *reading, size_t size)
{
    return reading[0] == 0 && reading[size - 1] == 0;
}

static size_t count_zeros(const double *readings, size_t count, size_t size)
{
    size_t zeros = 0;
    for (size_t i = 0; i < count; i++)
        zeros += is_zero(readings + i * size, size);
    return zeros;
}

void import_mark_missing(Import *import, double *readings, size_t count, size_t size)
{
    size_t gaps = 0, zeros = 0;
    for (double *reading = readings; reading < readings + count * size; reading += size) {
        const bool is_gap = !isfinite(reading[0]) || !isfinite(reading[size - 1]);
        const bool is_unmeasured = zeros_are_unmeasured(import) && is_zero(reading, size);
        gaps += is_gap;
        zeros += is_unmeasured;
        if (is_gap || is_unmeasured)
            reading[0] = reading[size - 1] = NAN;
    }
    if (gaps)
        notice(import->notices,
               ngettext("%zu of the %zu readings is NaN or infinite, and was left out.",
                        "%zu of the %zu readings are NaN or infinite, and were left out.", gaps),
               gaps, count);
    if (zeros)
        notice(import->notices,
               ngettext("%zu of the %zu readings is exactly zero, and was left out as unmeasured "
                        "(--zeros measured keeps it).",
                        "%zu of the %zu readings are exactly zero, and were left out as unmeasured "
                        "(--zeros measured keeps them).",
                        zeros),
               zeros, count);
}

/* A pair is zero only if both its halves are: equal halves are a reading like any other. */
static void settle_zeros(Import *import, const double *readings, size_t count, size_t size)
{
    const size_t zeros = count_zeros(readings, count, size);
    if (import->options.zeros || zeros == 0)
        return;
    const bool by_chance = zeros_are_chance(readings, count * size);
    import->options.zeros = g_strdup(by_chance ? "measured" : "unmeasured");
    if (by_chance)
        notice(
            import->notices,
            ngettext("%zu reading is exactly zero, and was taken as measured (--zeros unmeasured "
                     "leaves it out).",
                     "%zu readings are exactly zero, and were taken as measured (--zeros "
                     "unmeasured leaves them out).",
                     zeros),
            zeros);
}

double *import_readings(Import *import, bool keeps_grid, bool doubts_zeros, size_t *count)
{
    const Array *data = import->data.array;
    const size_t size = import->options.pairs ? 2 : 1;
    *count = array_count(data) / size;
    if (array_count(data) % size) {
        app_fail(import->error, APP_ERROR_INPUT, _("%s: %zu readings do not make pairs"),
                 import->data.file->name, array_count(data));
        return NULL;
    }
    if (!array_check_real(data, import->error)) {
        g_prefix_error(import->error, "%s: ", import->data.file->name);
        return NULL;
    }
    g_autofree double *listed =
        array_to_list(data, 1, !keeps_grid && lists_by_columns(import), import->error);
    if (!listed)
        return NULL;
    double *b = allocate(*count * size, sizeof *b, _("the readings"), import->error);
    if (!b)
        return NULL;
    for (size_t i = 0; i < *count * size; i++)
        b[i] = listed[size == 2 ? pair_member(import, i / 2, *count, i % 2) : i];
    if (doubts_zeros)
        settle_zeros(import, b, *count, size);
    import_mark_missing(import, b, *count, size);
    if (size == 1)
        return b;
    for (size_t i = 0; i < *count; i++)
        b[i] = b[2 * i] - b[2 * i + 1];
    notice(
        import->notices,
        _("Each negative pattern's reading was subtracted from the positive one's, leaving %zu."),
        *count);
    return b;
}

/* A pixel or a ray may well be dark. A pattern that covers much of the picture hardly is. */
static bool pattern_is_wide(const Problem *problem, size_t reading)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    if (pdncg_operator_find(spec->name)->entries != PDNCG_ENTRIES_MATRIX)
        return problem_domain(problem) != PDNCG_DOMAIN_NONE &&
               problem_domain(problem) != PDNCG_DOMAIN_PIXELS;
    size_t lit = 0;
    for (size_t k = matrix_row_start(spec, reading); k < matrix_row_start(spec, reading + 1); k++)
        lit += matrix_entry(spec, k) != 0;
    return 3 * lit >= spec->entry_columns;
}

void import_warn_of_zeros(Import *import, const Problem *problem)
{
    if (import->options.zeros)
        return;
    const size_t size = problem_reading_size(problem), count = problem->m / size;
    size_t doubtful = 0;
    for (size_t i = 0; i < count; i++)
        doubtful += is_zero(problem->b + i * size, size) && problem_weight(problem, i) > 0 &&
                    pattern_is_wide(problem, i % problem_readings(problem));
    if (20 * doubtful < count || doubtful < 4 || doubtful == count ||
        zeros_are_chance(problem->b, problem->m))
        return;
    Warning *warning = warnings_add(
        import->warnings,
        _("%zu of the %zu readings are exactly zero. If they were never measured, they "
          "spoil the picture: try --zeros unmeasured, or confirm them with --zeros measured."),
        doubtful, count);
    warning_advise_import(warning, _("Leave Out the Zeros"),
                          (const char *[]){"--zeros", "unmeasured", NULL});
}
