#include "dense-minimiser.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum {
    SPARSE_ROW = 12 /* the most non-zeros of a row that is quicker to add alone */
};

/* Matrices go row by row. Of the symmetric ones only the upper triangle is kept. */
typedef struct {
    const Trial *trial;
    size_t n, counts[2];
    double *normal, *analyses[2];
    double *hessian, *rows; /* work space */
    double c, mu, barrier;
    double mean_weight; /* of ½(Σx)², which picks one of the minimisers if nothing sees the mean */
} Dense;

/* matrix += RᵀR, for the `count` rows of R. */
static void add_gram(size_t n, double *matrix, size_t count, const double *rows)
{
    cblas_dsyrk(CblasRowMajor, CblasUpper, CblasTrans, (int)n, (int)count, 1, rows, (int)n, 1,
                matrix, (int)n);
}

/* The same for one row. False, with nothing added, if it is not sparse. */
static bool add_sparse_row(size_t n, double *matrix, const double *row)
{
    size_t places[SPARSE_ROW + 1];
    size_t count = 0;
    for (size_t j = 0; j < n && count <= SPARSE_ROW; j++)
        if (row[j] != 0)
            places[count++] = j;
    for (size_t a = 0; count <= SPARSE_ROW && a < count; a++)
        for (size_t b = a; b < count; b++)
            matrix[places[a] * n + places[b]] += row[places[a]] * row[places[b]];
    return count <= SPARSE_ROW;
}

static void form_matrices(Dense *dense)
{
    const Trial *trial = dense->trial;
    const size_t n = dense->n;
    g_autofree double *unit = g_new0(double, n);
    g_autofree double *matrix = g_new0(double, trial->m *n);
    for (size_t j = 0; j < n; j++) {
        unit[j] = 1;
        g_autofree double *column = trial_residual(trial, unit, NULL);
        cblas_dcopy((int)trial->m, column, 1, matrix + j, (int)n);
        for (size_t t = 0; t < 2 && trial->dictionaries[t]; t++) {
            g_autofree double *y = trial_analyse(trial, t, unit, &dense->counts[t]);
            if (j == 0)
                dense->analyses[t] = g_new0(double, dense->counts[t] * n);
            cblas_dcopy((int)dense->counts[t], y, 1, dense->analyses[t] + j, (int)n);
        }
        unit[j] = 0;
    }
    dense->normal = g_new0(double, n *n);
    dense->hessian = g_new0(double, n *n);
    dense->rows = g_new0(double, MAX(dense->counts[0], dense->counts[1]) * n);
    add_gram(n, dense->normal, trial->m, matrix);
}

static void pin_unseen_mean(Dense *dense, const double *flat)
{
    const Trial *trial = dense->trial;
    const size_t n = dense->n;
    const double trace = cblas_dasum((int)n, dense->normal, (int)n + 1);
    g_autofree double *readings = trial_residual(trial, flat, NULL);
    bool is_seen = trial->recipe.is_bounded ||
                   dot(trial->m, readings, readings) > 1e-24 * trace * flat[0] * flat[0];
    for (size_t t = 0; t < 2 && trial->dictionaries[t]; t++) {
        size_t count = 0;
        g_autofree double *y = trial_analyse(trial, t, flat, &count);
        is_seen |= dot(count, y, y) > 0;
    }
    dense->mean_weight = is_seen ? 0 : trace / (double)(n * n);
    for (size_t i = 0; i < n * n; i++)
        dense->normal[i] += dense->mean_weight;
}

/* The Hessian of √(μ² + |y|²) is (I − yyᵀ/root²)/root, which is the square of
 * (I − yyᵀ/(root·(root + μ)))/√root. Returns the sum of the squares of the penalty's forces. */
static double add_penalty_hessian(const Dense *dense, size_t t, const double *x)
{
    const size_t n = dense->n;
    const size_t groups = pdncg_dictionary_groups(dense->trial->dictionaries[t]);
    const double c = dense->c * (t ? dense->trial->recipe.kappa : 1);
    size_t count = 0;
    size_t waiting = 0;
    double forces = 0;
    g_autofree double *y = trial_analyse(dense->trial, t, x, &count);
    g_autofree double *radial = g_new(double, n);
    for (size_t i = 0; i < groups; i++) {
        double root = dense->mu;
        memset(radial, 0, n * sizeof *radial);
        for (size_t k = i; k < count; k += groups) {
            root = hypot(root, y[k]);
            cblas_daxpy((int)n, y[k], dense->analyses[t] + k * n, 1, radial, 1);
        }
        for (size_t k = i; k < count; k += groups) {
            double *row = dense->rows + waiting * n;
            const double weight = sqrt(c / root);
            const double along = y[k] / (root * (root + dense->mu));
            for (size_t j = 0; j < n; j++)
                row[j] = weight * (dense->analyses[t][k * n + j] - along * radial[j]);
            waiting += !add_sparse_row(n, dense->hessian, row);
            forces += pow(c * y[k] / root, 2);
        }
    }
    add_gram(n, dense->hessian, waiting, dense->rows);
    return forces;
}

/* Returns the usual size of the penalties' force on an unknown. */
static double form_hessian(const Dense *dense, const double *x)
{
    const size_t n = dense->n;
    double forces = 0;
    memcpy(dense->hessian, dense->normal, n * n * sizeof(double));
    for (size_t t = 0; t < 2 && dense->analyses[t]; t++)
        forces += add_penalty_hessian(dense, t, x);
    for (size_t i = 0; i < n; i++)
        dense->hessian[i * n + i] += dense->barrier * (pow(dense->trial->max - x[i], -2) +
                                                       pow(x[i] - dense->trial->min, -2));
    return sqrt(forces / (double)n);
}

/* False outside the bounds. */
static bool find_gradient(const Dense *dense, const double *x, double *gradient)
{
    const Trial *trial = dense->trial;
    double sum = 0;
    for (size_t i = 0; i < dense->n; i++)
        sum += x[i];
    trial_objective(trial, x, dense->c, dense->mu, gradient);
    for (size_t i = 0; i < dense->n; i++) {
        if (!(x[i] > trial->min && x[i] < trial->max))
            return false;
        gradient[i] += dense->mean_weight * sum +
                       dense->barrier * (1 / (trial->max - x[i]) - 1 / (x[i] - trial->min));
    }
    return true;
}

/* Returns the length of the whole step, relative to x; NAN if the Hessian is singular. */
static double take_step(const Dense *dense, double *x)
{
    const size_t n = dense->n;
    const lapack_int size = (lapack_int)n;
    g_autofree double *next = g_new0(double, n);
    g_autofree double *gradient = g_new0(double, n);
    form_hessian(dense, x);
    find_gradient(dense, x, gradient);
    g_autofree double *step = g_memdup2(gradient, n * sizeof *gradient);
    if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', size, 1, dense->hessian, size, step, size))
        return NAN;
    const double slope = dot(n, gradient, step);
    /* Halves until the slope along the step has not turned by more than a half. */
    for (int halvings = 0; halvings < 60; halvings++) {
        for (size_t i = 0; i < n; i++)
            next[i] = x[i] - ldexp(step[i], -halvings);
        if (find_gradient(dense, next, gradient) && dot(n, gradient, step) >= -slope / 2) {
            memcpy(x, next, n * sizeof *x);
            break;
        }
    }
    return sqrt(dot(n, step, step) / dot(n, x, x));
}

/* Steps that are this short and get no shorter are made of rounding. */
static const double NOISY_STEP = 1e-5;

static bool settle(const Dense *dense, double *x, double enough)
{
    double shortest = INFINITY;
    for (int steps = 0, idle = 0; steps < 200; steps++) {
        const double length = take_step(dense, x);
        idle = length < shortest || length > NOISY_STEP ? 0 : idle + 1;
        shortest = fmin(shortest, length);
        if (!(length > enough) || idle == 10)
            return isfinite(length);
    }
    return false;
}

/* The Newton step that is left, and the step that rounding in the penalties' forces could hide,
 * relative to x. Neither means anything if rounding also hides the Hessian's least eigenvalue. */
static double error_at(const Dense *dense, const double *x)
{
    const size_t n = dense->n;
    const lapack_int size = (lapack_int)n;
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    g_autofree double *sides = random_vector(rand, 2 * n);
    g_autofree double *steps = g_new0(double, 2 * n);
    g_autofree double *factor = g_new0(double, n *n);
    g_autofree double *scales = g_new0(double, n);
    cblas_dscal(size, 4 * DBL_EPSILON * form_hessian(dense, x), sides + n, 1);
    find_gradient(dense, x, sides);
    char is_scaled = 'N';
    double inverse_condition = 0;
    double unused[4];
    if (LAPACKE_dposvx(LAPACK_COL_MAJOR, 'E', 'L', size, 2, dense->hessian, size, factor, size,
                       &is_scaled, scales, sides, size, steps, size, &inverse_condition, unused,
                       unused + 2) ||
        inverse_condition < 4 * DBL_EPSILON)
        return INFINITY;
    return sqrt(dot(2 * n, steps, steps) / dot(n, x, x));
}

/* Lowers μ and the barrier by decades. Returns the error of x. */
static double follow_path(Dense *dense, double mu, double accuracy, double *x)
{
    const Recipe *recipe = &dense->trial->recipe;
    for (int decade = 0; decade <= 15; decade++) {
        const double share = pow(0.1, decade);
        g_autofree double *last = g_memdup2(x, dense->n * sizeof *x);
        dense->mu = fmax(mu, share * recipe->scale);
        dense->barrier = recipe->is_bounded ? share * dense->c * recipe->scale : 0;
        const bool is_last = dense->mu == mu && !recipe->is_bounded;
        if (!settle(dense, x, (is_last ? 0 : 1e-2 * share) + 1e-9))
            break;
        const double barrier_error = is_last ? 0 : distance(dense->n, x, last);
        if (dense->mu == mu && barrier_error <= accuracy / 2)
            return barrier_error + error_at(dense, x);
    }
    return INFINITY;
}

double *dense_minimiser(const Trial *trial, double c, double mu, double accuracy, double *error)
{
    /* Tests run side by side, and a pool of threads only slows matrices of this size. */
    openblas_set_num_threads(1);
    Dense dense = {trial, trial->n, .c = c};
    g_autofree double *x = g_new0(double, trial->n);
    for (size_t i = 0; i < trial->n; i++)
        x[i] = 0.4 * trial->recipe.scale;
    form_matrices(&dense);
    pin_unseen_mean(&dense, x);
    const double found = follow_path(&dense, mu, accuracy, x);
    g_free(dense.normal);
    g_free(dense.hessian);
    g_free(dense.rows);
    g_free(dense.analyses[0]);
    g_free(dense.analyses[1]);
    if (error)
        *error = found;
    return found <= accuracy ? g_steal_pointer(&x) : NULL;
}
