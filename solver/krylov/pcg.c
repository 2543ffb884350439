#include "krylov/pcg.h"

#include "core/vector.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

Pcg *pcg_new(Arena *arena, PdncgTeam *team, size_t n)
{
    Pcg *pcg = ARENA_NEW(arena, Pcg, 1);
    if (pcg) {
        pcg->team = team;
        pcg->n = n;
        pcg->r = ARENA_NEW(arena, double, n);
        pcg->z = ARENA_NEW(arena, double, n);
        pcg->p = ARENA_NEW(arena, double, n);
        pcg->q = ARENA_NEW(arena, double, n);
    }
    return pcg;
}

static void precondition(Pcg *pcg, double *z)
{
    pcg->preconditioner.apply(pcg->preconditioner.context, pcg->r, z);
    pcg->rz = vector_dot(pcg->team, pcg->n, pcg->r, z);
}

void pcg_start(Pcg *pcg, double sign, const double *b, double *x)
{
    pcg->x = x;
    pcg->xx = 0;
    pcg->error_share = 1;
    pcg->iterations = 0;
    pcg->rr = vector_combine(pcg->team, pcg->n, pcg->r, sign, b, 0, b);
    vector_zero(pcg->team, pcg->n, x);
    precondition(pcg, pcg->p);
}

bool pcg_iterate(Pcg *pcg)
{
    PdncgTeam *team = pcg->team;
    const size_t n = pcg->n;
    const double rz = pcg->rz;
    if (pcg->iterations == PCG_MAX_ITERATIONS || !(rz > DBL_MIN))
        return false;
    pcg->matrix.apply(pcg->matrix.context, pcg->p, pcg->q);
    const double alpha = rz / vector_dot(team, n, pcg->p, pcg->q);
    if (!(alpha > 0 && isfinite(alpha)))
        return false;
    pcg->xx = vector_combine(team, n, pcg->x, 1, pcg->x, alpha, pcg->p);
    pcg->rr = vector_combine(team, n, pcg->r, 1, pcg->r, -alpha, pcg->q);
    precondition(pcg, pcg->z);
    const double beta =
        (pcg->flexible ? -alpha * vector_dot(team, n, pcg->z, pcg->q) : pcg->rz) / rz;
    vector_combine(team, n, pcg->p, 1, pcg->z, beta, pcg->p);
    pcg->error_share /= pcg->error_share + pcg->rz / rz;
    pcg->alphas[pcg->iterations] = alpha;
    pcg->betas[pcg->iterations++] = pcg->rz / rz;
    return true;
}

static double lanczos_diagonal(const Pcg *pcg, size_t k)
{
    return 1 / pcg->alphas[k] + (k ? pcg->betas[k - 1] / pcg->alphas[k - 1] : 0);
}

static void fill_lanczos(const Pcg *pcg, size_t count, double *diagonal, double *beside)
{
    for (size_t k = 0; k < count; k++) {
        diagonal[k] = lanczos_diagonal(pcg, k);
        beside[k] = sqrt(fmax(pcg->betas[k], 0)) / pcg->alphas[k];
    }
}

size_t pcg_ritz(const Pcg *pcg, double *values, size_t capacity)
{
    const size_t count = smaller((size_t)pcg->iterations, capacity);
    double beside[PCG_MAX_ITERATIONS];
    fill_lanczos(pcg, count, values, beside);
    return count && LAPACKE_dsterf_work((lapack_int)count, values, beside) == 0 ? count : 0;
}

bool pcg_ritz_vectors(const Pcg *pcg, size_t count, double *vectors)
{
    double diagonal[PCG_MAX_ITERATIONS], beside[PCG_MAX_ITERATIONS], work[2 * PCG_MAX_ITERATIONS];
    fill_lanczos(pcg, count, diagonal, beside);
    return LAPACKE_dsteqr_work(LAPACK_COL_MAJOR, 'I', (lapack_int)count, diagonal, beside, vectors,
                               (lapack_int)count, work) == 0;
}

/* To within a factor of two, from the signs of the pivots of T − λI. */
double pcg_least_ritz(const Pcg *pcg)
{
    double shift = pcg->iterations ? lanczos_diagonal(pcg, 0) : INFINITY;
    for (int k = 0; k < pcg->iterations && shift > DBL_MIN;) {
        shift /= 2;
        double pivot = lanczos_diagonal(pcg, 0) - shift;
        for (k = 1; k < pcg->iterations; k++) {
            const double alpha = pcg->alphas[k - 1];
            pivot = lanczos_diagonal(pcg, (size_t)k) - shift -
                    pcg->betas[k - 1] / (alpha * alpha * pivot);
            if (!(pivot > 0))
                break;
        }
    }
    return shift;
}
