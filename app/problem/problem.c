#include "app/problem/problem.h"

#include "app/arrays/array.h"

#include <math.h>
#include <string.h>

Problem *problem_new(const char *operator_name, size_t height, size_t width, bool is_signal)
{
    Problem *problem = g_atomic_rc_box_new0(Problem);
    problem->spec.size = sizeof problem->spec;
    problem->spec.name = g_intern_string(operator_name);
    problem->spec.height = height;
    problem->spec.width = width;
    problem->is_signal = is_signal;
    problem->notices = g_ptr_array_new_with_free_func(g_free);
    problem->warnings = warnings_new();
    return problem;
}

Problem *problem_derive(const Problem *base, GError **error)
{
    const PdncgOperatorSpec *spec = &base->spec;
    const size_t n = problem_unknowns(base);
    /* With the readings, rows and weights that the caller will add. */
    const size_t numbers = (2 * spec->coils + !!spec->permutation) * problem_pixels(base) +
                           (!!base->truth + !!base->noisy) * n + base->m + spec->row_count +
                           base->weight_count;
    if (!app_check_memory((double)numbers * sizeof(double), _("a copy of the readings"), error))
        return NULL;
    Problem *problem = problem_new(spec->name, spec->height, spec->width, base->is_signal);
    problem->spec.channels = base->spec.channels;
    problem->spec.is_complex = base->spec.is_complex;
    problem->spec.coils = base->spec.coils;
    problem->spec.sensitivities = g_memdup2(
        base->spec.sensitivities, 2 * base->spec.coils * problem_pixels(base) * sizeof(double));
    problem->spec.permutation =
        g_memdup2(spec->permutation, problem_pixels(base) * sizeof(int32_t));
    problem->spec.angles = g_memdup2(spec->angles, spec->views * sizeof(double));
    problem->spec.views = spec->views;
    problem->spec.detectors = spec->detectors;
    problem->spec.centre = spec->centre;
    memcpy(problem->spec.fan, spec->fan, sizeof spec->fan);
    problem->truth = g_memdup2(base->truth, n * sizeof(double));
    problem->noisy = g_memdup2(base->noisy, n * sizeof(double));
    problem->noise_deviation = base->noise_deviation;
    problem->is_simulated = base->is_simulated;
    problem->sample_rate = base->sample_rate;
    problem->spacing = base->spacing;
    problem->picture = picture_info_copy(base->picture);
    problem->reads_down = base->reads_down;
    notices_extend(problem->notices, base->notices);
    warnings_extend(problem->warnings, base->warnings);
    if (problem_domain(base) != PDNCG_DOMAIN_NONE) {
        problem->spec.entry_rows = spec->entry_rows;
        problem->spec.entry_columns = spec->entry_columns;
        problem->spec.entries = g_memdup2(spec->entries, problem_entries(base) * sizeof(double));
    }
    return problem;
}

Problem *problem_copy(const Problem *base, GError **error)
{
    Problem *problem = problem_derive(base, error);
    if (!problem)
        return NULL;
    problem->spec.rows = g_memdup2(base->spec.rows, base->spec.row_count * sizeof(int32_t));
    problem->spec.row_count = base->spec.row_count;
    problem->m = base->m;
    problem->b = g_memdup2(base->b, base->m * sizeof(double));
    problem->weight_count = base->weight_count;
    problem->weights = g_memdup2(base->weights, base->weight_count * sizeof(double));
    return problem;
}

Problem *problem_ref(Problem *problem)
{
    return g_atomic_rc_box_acquire(problem);
}

static void clear_problem(void *data)
{
    Problem *problem = data;
    const PdncgOperatorSpec *spec = &problem->spec;
    const void *arrays[] = {spec->rows,          spec->permutation,   spec->entries,
                            spec->small_entries, spec->row_starts,    spec->column_indices,
                            problem->b,          problem->truth,      problem->noisy,
                            problem->weights,    spec->sensitivities, spec->angles};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_free((void *)arrays[i]);
    picture_info_free(problem->picture);
    g_ptr_array_unref(problem->notices);
    g_ptr_array_unref(problem->warnings);
}

void problem_unref(Problem *problem)
{
    g_atomic_rc_box_release_full(problem, clear_problem);
}

PdncgDomain problem_domain(const Problem *problem)
{
    return pdncg_operator_find(problem->spec.name)->domain;
}

PdncgShape problem_grid(const Problem *problem)
{
    return pdncg_operator_grid(&problem->spec);
}

size_t problem_outputs(const Problem *problem)
{
    const PdncgShape grid = problem_grid(problem);
    return grid.height * grid.width;
}

size_t problem_series(const Problem *problem)
{
    return problem_channels(problem) * MAX(problem->spec.coils, 1);
}

size_t problem_reading_size(const Problem *problem)
{
    return problem_is_complex(problem) || problem_domain(problem) == PDNCG_DOMAIN_FOURIER ? 2 : 1;
}

size_t problem_readings(const Problem *problem)
{
    return problem->m / (problem_reading_size(problem) * problem_series(problem));
}

double problem_weight(const Problem *problem, size_t reading)
{
    return problem->weights ? problem->weights[reading % problem->weight_count] : 1;
}

size_t problem_entries(const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    return spec->row_starts ? (size_t)spec->row_starts[spec->entry_rows]
                            : MAX(spec->block_count, 1) * spec->entry_rows * spec->entry_columns;
}

static void digest(GChecksum *checksum, const void *data, size_t count, size_t size)
{
    const uint64_t bytes = data ? count * size : 0;
    g_checksum_update(checksum, (const guchar *)&bytes, sizeof bytes);
    if (bytes)
        g_checksum_update(checksum, data, (gssize)bytes);
}

char *problem_checksum(const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    const size_t n = problem_unknowns(problem), entries = problem_entries(problem);
    const uint64_t sizes[] = {spec->height, spec->width, spec->entry_rows, spec->entry_columns};
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    digest(checksum, spec->name, strlen(spec->name), 1);
    digest(checksum, sizes, 1, sizeof sizes);
    digest(checksum, spec->rows, spec->row_count, sizeof(int32_t));
    digest(checksum, spec->permutation, problem_pixels(problem), sizeof(int32_t));
    digest(checksum, spec->entries, entries, sizeof(double));
    digest(checksum, spec->small_entries, entries, 1);
    digest(checksum, spec->row_starts, spec->entry_rows + 1, sizeof(int64_t));
    digest(checksum, spec->column_indices, entries, sizeof(int32_t));
    digest(checksum, problem->b, problem->m, sizeof(double));
    digest(checksum, problem->truth, n, sizeof(double));
    /* Stored sweeps hold the checksums of plain problems, so those must not change. */
    if (problem_planes(problem) > 1 || problem->weights) {
        const uint64_t counts[] = {problem_channels(problem), problem_planes(problem)};
        digest(checksum, counts, 1, sizeof counts);
        digest(checksum, problem->spec.sensitivities,
               2 * problem->spec.coils * problem_pixels(problem), sizeof(double));
        digest(checksum, problem->weights, problem->weight_count, sizeof(double));
    }
    if (spec->angles) {
        digest(checksum, spec->angles, spec->views, sizeof(double));
        digest(checksum, &spec->detectors, 1, sizeof spec->detectors);
        digest(checksum, &spec->centre, 1, sizeof spec->centre);
        digest(checksum, spec->fan, 1, sizeof spec->fan);
    }
    return g_strdup(g_checksum_get_string(checksum));
}

char *problem_describe_shape(const Problem *problem)
{
    const size_t height = problem->spec.height, width = problem->spec.width;
    g_autoptr(GString) sizes = g_string_new(NULL);
    if (!problem->is_signal)
        g_string_printf(sizes, "%zu×", height);
    g_string_append_printf(sizes, "%zu", width);
    if (problem_channels(problem) > 1)
        g_string_append_printf(sizes, "×%zu", problem_channels(problem));
    if (problem_is_complex(problem))
        return g_strdup_printf(problem->is_signal ? _("%s complex samples") : _("%s complex"),
                               sizes->str);
    return problem->is_signal ? g_strdup_printf(_("%s samples"), sizes->str) : g_strdup(sizes->str);
}

char *problem_describe(const Problem *problem)
{
    g_autofree char *shape = problem_describe_shape(problem);
    const size_t readings = problem_readings(problem);
    const double percent = 100.0 * (double)readings / (double)problem_pixels(problem);
    if (problem->spec.angles)
        return g_strdup_printf(ngettext("%zu view of %s by %zu detectors",
                                        "%zu views of %s by %zu detectors", problem->spec.views),
                               problem->spec.views, shape, problem->spec.detectors);
    if (problem->spec.coils > 1)
        return g_strdup_printf(_("%zu readings (%.0f%%) of %s from each of %zu coils, by %s"),
                               readings, percent, shape, problem->spec.coils, problem->spec.name);
    return g_strdup_printf(_("%zu readings (%.0f%%) of %s, by %s"), readings, percent, shape,
                           problem->spec.name);
}

static PdncgOperator *new_operator(const Problem *problem, GError **error)
{
    PdncgError cause;
    /* FFTW ends the program if its plans do not fit. */
    if (!app_check_memory(4 * sizeof(double) * (double)problem_unknowns(problem),
                          _("this operator"), error))
        return NULL;
    PdncgOperator *op = pdncg_operator_new(&problem->spec, NULL, &cause);
    if (!op)
        app_fail_from(error, &cause);
    return op;
}

double *problem_measure(const Problem *problem, const double *x, size_t *m, GError **error)
{
    PdncgOperator *op = new_operator(problem, error);
    if (!op)
        return NULL;
    *m = pdncg_operator_readings(op);
    double *b = allocate(*m, sizeof *b, "measuring", error);
    if (b)
        pdncg_operator_forward(op, x, b);
    pdncg_operator_free(op);
    return b;
}

/* √w·A, which turns to zero when cancelled: that ends any iteration on it at once. */
typedef struct {
    const Problem *problem;
    PdncgOperator *op;
    double *weighted; /* room for m numbers */
    GCancellable *cancellable;
} Stoppable;

static void weigh(const Problem *problem, const double *readings, double *weighted)
{
    const size_t size = problem_reading_size(problem);
    for (size_t i = 0; i < problem->m; i++)
        weighted[i] =
            readings[i] * (problem->weights ? sqrt(problem_weight(problem, i / size)) : 1);
}

static void stoppable_forward(void *data, const double *x, double *readings)
{
    const Stoppable *stoppable = data;
    if (g_cancellable_is_cancelled(stoppable->cancellable))
        memset(readings, 0, stoppable->problem->m * sizeof *readings);
    else
        pdncg_operator_forward(stoppable->op, x, readings);
    weigh(stoppable->problem, readings, readings);
}

static void stoppable_adjoint(void *data, const double *readings, double *x)
{
    const Stoppable *stoppable = data;
    weigh(stoppable->problem, readings, stoppable->weighted);
    if (g_cancellable_is_cancelled(stoppable->cancellable))
        memset(x, 0, problem_unknowns(stoppable->problem) * sizeof *x);
    else
        pdncg_operator_adjoint(stoppable->op, stoppable->weighted, x);
}

double *problem_invert(const Problem *problem, int iterations, GCancellable *cancellable,
                       GError **error)
{
    if (!app_check_memory(sizeof(double) *
                              (6 * (double)problem_unknowns(problem) + 4 * (double)problem->m),
                          _("the least-squares solution"), error))
        return NULL;
    g_autofree double *b = g_new(double, problem->m), *weighted = g_new(double, problem->m),
                      *x = g_new(double, problem_unknowns(problem));
    Stoppable stoppable = {problem, new_operator(problem, error), weighted, cancellable};
    if (!stoppable.op)
        return NULL;
    const PdncgCallbacks callbacks = {.size = sizeof callbacks,
                                      .height = problem->spec.height,
                                      .width = problem->spec.width,
                                      .readings = problem->m,
                                      .forward = stoppable_forward,
                                      .adjoint = stoppable_adjoint,
                                      .data = &stoppable,
                                      .channels = problem->spec.channels,
                                      .is_complex = problem->spec.is_complex};
    PdncgError cause;
    PdncgOperator *op = pdncg_operator_from_callbacks(&callbacks, NULL, &cause);
    weigh(problem, problem->b, b);
    const bool solved = op && pdncg_least_norm(op, b, iterations, x, &cause);
    pdncg_operator_free(op);
    pdncg_operator_free(stoppable.op);
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
        return NULL;
    return solved || app_fail_from(error, &cause) ? g_steal_pointer(&x) : NULL;
}

bool problem_check(const Problem *problem, GError **error)
{
    PdncgOperator *op = new_operator(problem, error);
    if (!op)
        return false;
    const size_t expected = pdncg_operator_readings(op), size = problem_reading_size(problem);
    pdncg_operator_free(op);
    return expected == problem->m ||
           app_fail(error, APP_ERROR_INPUT, _("there are %zu readings, but the operator gives %zu"),
                    problem->m / size, expected / size);
}

bool shape_check(size_t height, size_t width, GError **error)
{
    if (height == 0 || width == 0)
        return app_fail(error, APP_ERROR_INPUT, _("the shape %zu×%zu is empty"), height, width);
    return height <= PDNCG_MAX_UNKNOWNS / width ||
           app_fail(error, APP_ERROR_LIMIT,
                    _("%zu×%zu is over the limit of %zu unknowns (4096×4096)"), height, width,
                    PDNCG_MAX_UNKNOWNS);
}
