#include "support.h"

#include "preconditioners/cholesky.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

static const double RHO = 0.3;

/* N in LAPACK's lower band storage, and the same matrix as planes. */
typedef struct {
    size_t n, bands;
    double *banded, *planes;
} Matrix;

static void join(Matrix *matrix, size_t plane_index, size_t i, size_t j, double weight)
{
    matrix->planes[plane_index] -= weight;
    matrix->banded[i * matrix->bands] += weight;
    matrix->banded[j * matrix->bands] += weight;
    matrix->banded[i * matrix->bands + j - i] -= weight;
}

/* Weights over five decades, with cross terms of either sign, as a Newton step has them. */
static Matrix random_matrix(GRand *rand, size_t height, size_t width, bool slants)
{
    const size_t n = height * width;
    Matrix matrix = {n, width + 2, g_new0(double, n *(width + 2)),
                     g_new0(double, plane_count(slants) * n)};
    for (size_t i = 0; i < n; i++) {
        const bool east = i % width + 1 < width;
        const bool south = i + width < n;
        const double a = pow(10, g_rand_double_range(rand, -2, 3));
        const double d = pow(10, g_rand_double_range(rand, -2, 3));
        const double b = east && south ? g_rand_double_range(rand, -1, 1) * sqrt(a * d) : 0;
        matrix.banded[i * matrix.bands] += RHO;
        if (east)
            join(&matrix, PLANE_EAST * n + i, i, i + 1, a + b);
        if (south)
            join(&matrix, PLANE_SOUTH * n + i, i, i + width, d + b);
        if (east && south)
            join(&matrix, PLANE_CROSS * n + i, i + 1, i + width, -b);
        if (east && south && slants)
            join(&matrix, PLANE_SLANT * n + i, i, i + width + 1, g_rand_double(rand) * a);
    }
    return matrix;
}

static bool always(void *data G_GNUC_UNUSED)
{
    return true;
}

static void check_stencil(size_t height, size_t width, bool slants, PdncgTeam *team)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)(height * 1000 + width));
    Matrix matrix = random_matrix(rand, height, width, slants);
    const lapack_int n = (lapack_int)matrix.n;
    g_autofree double *r = random_vector(rand, matrix.n);
    g_autofree double *z = random_vector(rand, matrix.n);
    g_autofree double *expected = g_memdup2(r, matrix.n * sizeof *r);
    openblas_set_num_threads(1);
    g_assert_cmpint(LAPACKE_dpbsv(LAPACK_COL_MAJOR, 'L', n, (lapack_int)width + 1, 1, matrix.banded,
                                  (lapack_int)matrix.bands, expected, n),
                    ==, 0);
    for (size_t k = 0; cholesky_kernels(k); k++) {
        Arena arena = {0};
        Cholesky *cholesky = cholesky_new(&arena, team, height, width, slants, cholesky_kernels(k));
        /* The first factorisation must leave nothing behind. A long one is abandoned midway. */
        const bool finished = cholesky_factor(cholesky, matrix.planes, 7, NULL, &(Cancel){always});
        g_assert_false(finished && height > 500 && !team);
        cholesky_solve(cholesky, expected, z);
        g_assert_true(cholesky_factor(cholesky, matrix.planes, RHO, NULL, NULL));
        cholesky_solve(cholesky, r, z);
        g_assert_cmpfloat(distance(matrix.n, z, expected), <, 2e-6);
        arena_clear(&arena);
    }
    g_free(matrix.banded);
    g_free(matrix.planes);
}

static void check_grid(size_t height, size_t width, PdncgTeam *team)
{
    check_stencil(height, width, false, team);
    check_stencil(height, width, true, team);
}

static void test_odd_and_thin_grids(void)
{
    static const size_t SIDES[] = {1, 2, 3, 7, 14, 15, 16, 17, 31, 32, 33, 50};
    for (size_t i = 0; i < G_N_ELEMENTS(SIDES); i++)
        for (size_t j = 0; j < G_N_ELEMENTS(SIDES); j++)
            check_grid(SIDES[i], SIDES[j], NULL);
    check_grid(1, 700, NULL);
    check_grid(901, 2, NULL);
}

static void test_threads(void)
{
    for (int threads = 2; threads <= 11; threads += 3) {
        g_autoptr(PdncgTeam) team = pdncg_team_new(threads, NULL);
        check_grid(131, 97, team);
        check_grid(64, 48, team);
        check_grid(4000, 1, team);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/cholesky/odd-and-thin-grids", test_odd_and_thin_grids);
    g_test_add_func("/cholesky/threads", test_threads);
    return g_test_run();
}
