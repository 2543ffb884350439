/* The DCT against FFTW, a dense matrix against one pass over it, and the Cholesky against CHOLMOD.
 */
#include "timing.h"

#include "operators/operator.h"
#include "preconditioners/cholesky.h"

#include <cblas.h>
#include <fftw3.h>
#include <locale.h>
#include <math.h>
#ifdef HAVE_CHOLMOD
#include <suitesparse/cholmod.h>
#endif

typedef struct {
    PdncgOperator *op;
    double *x, *y;
    fftw_plan forward, backward;
} Transform;

static void apply_pair(void *data)
{
    Transform *t = data;
    pdncg_operator_forward(t->op, t->x, t->y);
    pdncg_operator_adjoint(t->op, t->y, t->x);
}

static void apply_fft_pair(void *data)
{
    const Transform *t = data;
    fftw_execute(t->forward);
    fftw_execute(t->backward);
}

static void bench_dct(PdncgTeam *team)
{
    const int side = 256;
    const size_t n = (size_t)side * side;
    g_autofree int32_t *rows = g_new(int32_t, n / 4);
    for (int32_t i = 0; i < side * side / 4; i++)
        rows[i] = 4 * i + g_random_int_range(0, 4);
    Transform t = {pdncg_operator_new(&(PdncgOperatorSpec){sizeof(PdncgOperatorSpec), "dct", side,
                                                           side, rows, n / 4},
                                      team, NULL),
                   fftw_alloc_real(n), fftw_alloc_real(2 * n)};
    t.forward = fftw_plan_dft_r2c_2d(side, side, t.x, (fftw_complex *)t.y, FFTW_MEASURE);
    t.backward = fftw_plan_dft_c2r_2d(side, side, (fftw_complex *)t.y, t.x, FFTW_MEASURE);
    for (size_t i = 0; i < n; i++)
        t.x[i] = 0;
    const double fft = best_ms(apply_fft_pair, &t, 9, 50);
    print_ratio("A and Aᵀ for the plain 256² DCT ÷ FFTW's measured real FFT pair",
                best_ms(apply_pair, &t, 9, 50), fft, "≤ 2.5");
    pdncg_operator_free(t.op);
    fftw_destroy_plan(t.forward);
    fftw_destroy_plan(t.backward);
    fftw_free(t.x);
    fftw_free(t.y);
}

static void apply_forward(void *data)
{
    Transform *t = data;
    pdncg_operator_forward(t->op, t->x, t->y);
}

static void apply_normal(void *data)
{
    Transform *t = data;
    map_normal(t->op->map, t->x, t->y);
}

static void bench_matrix(PdncgTeam *team)
{
    const size_t n = 16384;
    const size_t m = 4096;
    g_autofree double *entries = g_new(double, m *n);
    g_autofree double *vectors = g_new0(double, 2 * n);
    for (size_t i = 0; i < m * n; i++)
        entries[i] = (double)(i % 7);
    Transform t = {pdncg_operator_new(&(PdncgOperatorSpec){sizeof(PdncgOperatorSpec), "matrix", 1,
                                                           n, .entry_rows = m, .entry_columns = n,
                                                           .entries = entries},
                                      team, NULL),
                   vectors, vectors + n};
    print_ratio("AᵀA·v ÷ A·v for a dense matrix of 512 MiB", best_ms(apply_normal, &t, 7, 1),
                best_ms(apply_forward, &t, 7, 1), "one pass");
    pdncg_operator_free(t.op);
}

typedef struct {
    size_t side;
    double *planes, *r, *z;
    Cholesky *cholesky;
} Grid;

static void factor(void *data)
{
    Grid *grid = data;
    cholesky_factor(grid->cholesky, grid->planes, 0.5, NULL, NULL);
}

static void solve(void *data)
{
    Grid *grid = data;
    cholesky_solve(grid->cholesky, grid->r, grid->z);
}

#ifdef HAVE_CHOLMOD
static cholmod_sparse *to_cholmod(const Grid *grid, cholmod_common *common)
{
    const size_t side = grid->side;
    const size_t n = side * side;
    const size_t first[] = {0, 0, 0, 1};
    const size_t second[] = {0, 1, side, side};
    cholmod_triplet *entries =
        cholmod_allocate_triplet(n, n, plane_count(false) * n, 1, CHOLMOD_REAL, common);
    for (size_t i = 0; i < plane_count(false) * n; i++) {
        if (grid->planes[i] == 0)
            continue;
        ((int *)entries->i)[entries->nnz] = (int)(i % n + first[i / n]);
        ((int *)entries->j)[entries->nnz] = (int)(i % n + second[i / n]);
        ((double *)entries->x)[entries->nnz++] = grid->planes[i];
    }
    cholmod_sparse *matrix = cholmod_triplet_to_sparse(entries, 0, common);
    cholmod_free_triplet(&entries, common);
    return matrix;
}

/* The numerical factorisation alone, supernodal, after nested dissection. */
static double cholmod_ms(const Grid *grid)
{
    cholmod_common common;
    cholmod_start(&common);
    common.supernodal = CHOLMOD_SUPERNODAL;
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_NESDIS;
    cholmod_sparse *matrix = to_cholmod(grid, &common);
    cholmod_factor *l = cholmod_analyze(matrix, &common);
    double best = G_MAXDOUBLE;
    for (int round = 0; round < 4; round++) {
        const double start = now_ms();
        cholmod_factorize(matrix, l, &common);
        best = fmin(best, now_ms() - start);
    }
    g_assert_cmpint(common.status, ==, CHOLMOD_OK);
    cholmod_free_factor(&l, &common);
    cholmod_free_sparse(&matrix, &common);
    cholmod_finish(&common);
    return best;
}
#else
static double cholmod_ms(const Grid *grid)
{
    (void)grid;
    return NAN;
}
#endif

static void bench_cholesky(PdncgTeam *team, size_t side, const char *target)
{
    const size_t n = side * side;
    Arena arena = {0};
    Grid grid = {side, ARENA_NEW(&arena, double, plane_count(false) * n),
                 ARENA_NEW(&arena, double, n), ARENA_NEW(&arena, double, n),
                 cholesky_new(&arena, team, side, side, false, cholesky_kernels(0))};
    for (size_t i = 0; i < n; i++) {
        const bool east = i % side + 1 < side;
        const bool south = i + side < n;
        grid.r[i] = g_random_double();
        grid.planes[PLANE_EAST * n + i] = east ? -g_random_double_range(10, 5000) : 0;
        grid.planes[PLANE_SOUTH * n + i] = south ? -g_random_double_range(10, 5000) : 0;
        grid.planes[PLANE_CROSS * n + i] = east && south ? g_random_double_range(-2, 2) : 0;
    }
    const double factor_ms = best_ms(factor, &grid, 15, 1);
    g_autofree char *work =
        g_strdup_printf("CHOLMOD, with the better of one thread and as many as ours, ÷ our "
                        "factorisation of N at %zu² (a solve takes %.2g ms)",
                        side, best_ms(solve, &grid, 15, 4));
    /* It gets the better of one thread and ours. */
    const double alone = cholmod_ms(&grid);
    openblas_set_num_threads((int)pdncg_team_size(team));
    print_ratio(work, fmin(alone, cholmod_ms(&grid)), factor_ms, target);
    openblas_set_num_threads(1);
    arena_clear(&arena);
}

int main(int argc, char **argv)
{
    PdncgTeam *team = pdncg_team_new(argc > 1 ? (int)g_ascii_strtoll(argv[1], NULL, 10) : 0, NULL);
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    g_random_set_seed(1);
    openblas_set_num_threads(1);
    bench_matrix(team);
    bench_dct(team);
    bench_cholesky(team, 256, "≥ 8");
    bench_cholesky(team, 512, "≥ 5");
    pdncg_team_free(team);
    return 0;
}
