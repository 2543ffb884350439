#include "dense-minimiser.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* Matrices are stored as their columns: what each unknown gives alone. */
typedef struct {
    const Trial *trial;
    size_t n, counts[2];
    double *normal, *analyses[2];
    double c, mu, barrier;
} Dense;

static void form_matrices(Dense *dense)
{
    const Trial *trial = dense->trial;
    const size_t n = dense->n;
    g_autofree double *unit = g_new0(double, n);
    g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func(g_free);
    dense->normal = g_new0(double, n *n);
    for (size_t j = 0; j < n; j++) {
        unit[j] = 1;
        g_ptr_array_add(columns, trial_residual(trial, unit, NULL));
        for (size_t i = 0; i <= j; i++)
            dense->normal[i * n + j] = dense->normal[j * n + i] =
                dot(trial->m, columns->pdata[i], columns->pdata[j]);
        for (size_t t = 0; t < 2 && trial->dictionaries[t]; t++) {
            g_autofree double *y = trial_analyse(trial, t, unit, &dense->counts[t]);
            if (j == 0)
                dense->analyses[t] = g_new0(double, dense->counts[t] * n);
            for (size_t k = 0; k < dense->counts[t]; k++)
                dense->analyses[t][k * n + j] = y[k];
        }
        unit[j] = 0;
    }
}

static void add_outer(size_t n, double *matrix, double weight, const double *v)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; v[i] != 0 && j < n; j++)
            matrix[i * n + j] += weight * v[i] * v[j];
}

/* The Hessian of √(μ² + |y|²) is (I − yyᵀ/root²)/root. */
static void add_penalty_hessian(const Dense *dense, size_t t, const double *x, double *hessian)
{
    const size_t n = dense->n;
    const size_t groups = pdncg_dictionary_groups(dense->trial->dictionaries[t]);
    const double c = dense->c * (t ? dense->trial->recipe.kappa : 1);
    g_autofree double *radial = g_new(double, n);
    for (size_t i = 0; i < groups; i++) {
        double root = dense->mu;
        memset(radial, 0, n * sizeof *radial);
        for (size_t k = i; k < dense->counts[t]; k += groups) {
            const double y = dot(n, dense->analyses[t] + k * n, x);
            root = hypot(root, y);
            for (size_t j = 0; j < n; j++)
                radial[j] += y * dense->analyses[t][k * n + j];
        }
        for (size_t k = i; k < dense->counts[t]; k += groups)
            add_outer(n, hessian, c / root, dense->analyses[t] + k * n);
        add_outer(n, hessian, -c / (root * root * root), radial);
    }
}

/* False outside the bounds. */
static bool find_gradient(const Dense *dense, const double *x, double *gradient)
{
    const Trial *trial = dense->trial;
    trial_objective(trial, x, dense->c, dense->mu, gradient);
    for (size_t i = 0; i < dense->n; i++) {
        if (!(x[i] > trial->min && x[i] < trial->max))
            return false;
        gradient[i] += dense->barrier * (1 / (trial->max - x[i]) - 1 / (x[i] - trial->min));
    }
    return true;
}

/* Returns the length of the whole step, relative to x; NAN if the Hessian is singular. */
static double take_step(const Dense *dense, double *x)
{
    const size_t n = dense->n;
    const lapack_int size = (lapack_int)n;
    g_autofree double *hessian = g_memdup2(dense->normal, n * n * sizeof(double));
    g_autofree double *step = g_new0(double, n);
    g_autofree double *next = g_new0(double, n);
    g_autofree double *gradient = g_new0(double, n);
    for (size_t t = 0; t < 2 && dense->analyses[t]; t++)
        add_penalty_hessian(dense, t, x, hessian);
    for (size_t i = 0; i < n; i++)
        hessian[i * n + i] += dense->barrier * (pow(dense->trial->max - x[i], -2) +
                                                pow(x[i] - dense->trial->min, -2));
    find_gradient(dense, x, step);
    const double slope_before = sqrt(dot(n, step, step));
    g_autofree double *before = g_memdup2(step, n * sizeof *step);
    if (slope_before > 0 &&
        LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', size, 1, hessian, size, step, size))
        return NAN;
    /* Halves until the slope along the step has not turned by more than a half. */
    for (int halvings = 0; halvings < 60; halvings++) {
        for (size_t i = 0; i < n; i++)
            next[i] = x[i] - ldexp(step[i], -halvings);
        if (find_gradient(dense, next, gradient) &&
            dot(n, gradient, step) >= -dot(n, before, step) / 2) {
            memcpy(x, next, n * sizeof *x);
            break;
        }
    }
    return sqrt(dot(n, step, step) / dot(n, x, x));
}

static bool settle(const Dense *dense, double *x, double enough)
{
    double length = INFINITY;
    for (int steps = 0; steps < 200 && length > enough; steps++)
        length = take_step(dense, x);
    return length <= enough;
}

double *dense_minimiser(const Trial *trial, double c, double mu)
{
    const double scale = trial->recipe.scale;
    Dense dense = {trial, trial->n, .c = c};
    form_matrices(&dense);
    g_autofree double *x = g_new(double, trial->n);
    for (size_t i = 0; i < trial->n; i++)
        x[i] = 0.4 * scale;
    g_autofree double *last = g_memdup2(x, trial->n * sizeof *x);
    bool is_settled = true;
    bool is_pinned = false;
    for (int decade = 0; decade <= 13 && is_settled && !is_pinned; decade++) {
        const double share = pow(0.1, decade);
        dense.mu = fmax(mu, share * scale);
        dense.barrier = trial->recipe.is_bounded ? share * c * scale : 0;
        is_settled = settle(&dense, x, fmin(1e-2 * share, 1e-2 * dense.mu / scale) + 1e-9);
        is_pinned = is_settled && dense.mu == mu && distance(trial->n, x, last) <= 1e-7;
        memcpy(last, x, trial->n * sizeof *x);
    }
    g_free(dense.normal);
    g_free(dense.analyses[0]);
    g_free(dense.analyses[1]);
    return is_pinned ? g_steal_pointer(&x) : NULL;
}
