/* Generalised cross-validation: the c that minimises m·‖Ax − b‖² / (m − tr(A B⁻¹ Aᵀ))². The search
 * walks downhill in c until it brackets the minimum, then refines with parabolas in log c. */
#include "analysis/search.h"
#include "core/vector.h"
#include "krylov/least-norm.h"

#include <math.h>

enum {
    MOST_PROBES = 16,
    PROBED_READINGS = 6000,
    RANGE_ITERATIONS = 4,
    REFINEMENTS = 2
};
static const double STRIDE = 3;
/* Relative changes that are too small to move the choice. */
#define SETTLED_RESIDUAL 0.02
static const double SETTLED_FREEDOM = 0.005;

typedef struct {
    size_t probes;
    int refinements;
    double readings; /* how many are independent */
    double *signs, *spare;
    double *solutions; /* B⁻¹Aᵀz for each probe, kept as the next trial's start */
} Validation;

/* The squared distance from `readings` to the range of A, or a bound on it. */
static double outside_range(PdncgSolver *solver, double *spare, const double *readings)
{
    const LeastNormWork work = {spare, solver->a_dx, solver->gradient, solver->pcg->p};
    least_norm(solver->terms.data.map, readings, RANGE_ITERATIONS, &work, solver->dx);
    return vector_dot(solver->team, solver->m, spare, spare);
}

/* Readings that repeat others exactly, noise included, would let a fit predict them for free. The
 * frequencies k and −k of a real picture do that. Then only the rank of A counts. */
static double count_independent(PdncgSearch *search, double *spare)
{
    Validation *self = search->data;
    PdncgSolver *solver = search->solver;
    double count = (double)solver->m;
    if (solver->terms.data.map->gram > 0 ||
        outside_range(solver, spare, solver->terms.data.b) >
            1e-12 * vector_dot(solver->team, solver->m, solver->terms.data.b, solver->terms.data.b))
        return count;
    for (size_t probe = 0; probe < self->probes; probe++) {
        vector_random_signs(solver->m, self->signs, probe + 1);
        count -= outside_range(solver, spare, self->signs) / (double)self->probes;
    }
    return count;
}

/* zᵀ(z − A B⁻¹ Aᵀz) is the least value of ‖Au − z‖² + uᵀ(c·W M W*)u, so CG lowers it at each
 * iteration by α·rᵀz, and an error in u costs only its square. */
static double probe_freedom(PdncgSearch *search, size_t probe)
{
    Validation *self = search->data;
    PdncgSolver *solver = search->solver;
    PdncgTeam *team = solver->team;
    Pcg *pcg = solver->pcg;
    double *u = self->solutions + probe * solver->n;
    vector_random_signs(solver->m, self->signs, probe + 1);
    map_adjoint(solver->terms.data.map, self->signs, solver->gradient);
    system_apply_b(&solver->system, u, solver->dx);
    /* Start from the best multiple of the last solution. */
    const double pull = vector_dot(team, solver->n, u, solver->gradient);
    const double stiffness = vector_dot(team, solver->n, u, solver->dx);
    const double multiple = stiffness > 0 ? pull / stiffness : 0;
    double freedom = self->readings - multiple * pull;
    vector_combine(team, solver->n, solver->gradient, 1, solver->gradient, -multiple, solver->dx);
    pcg_start(pcg, 1, solver->gradient, solver->dx);
    /* The gains over the last third of the iterations stand for those to come. */
    double gains[PCG_MAX_ITERATIONS + 1] = {0};
    double rz = pcg->rz;
    while (!is_cancelled(&solver->cancel) && pcg_iterate(pcg)) {
        const int k = pcg->iterations;
        gains[k] = gains[k - 1] + pcg->alphas[k - 1] * rz;
        rz = pcg->rz;
        if (k >= 3 && gains[k] - gains[2 * k / 3 - 1] <= SETTLED_FREEDOM * (freedom - gains[k]))
            break;
    }
    vector_combine(team, solver->n, u, multiple, u, 1, solver->dx);
    return freedom - gains[pcg->iterations];
}

static double score(PdncgSearch *search)
{
    Validation *self = search->data;
    PdncgSolver *solver = search->solver;
    newton_linearise(solver, 0);
    if (!preconditioner_attach(&solver->preconditioner, solver->settings.preconditioner,
                               solver->pcg))
        return NAN;
    double freedom = 0;
    for (size_t probe = 0; probe < self->probes; probe++)
        freedom += probe_freedom(search, probe) / (double)self->probes;
    freedom = fmax(freedom, 1e-9);
    return self->readings *
           vector_dot(solver->team, solver->m, solver->residual, solver->residual) /
           (freedom * freedom);
}

/* The lowest point of the parabola through three trials, in log c and log score. */
static double vertex(const PdncgTrial *middle)
{
    const double left = log(middle[-1].c / middle->c);
    const double right = log(middle[1].c / middle->c);
    const double left_slope = log(middle[-1].score / middle->score) / left;
    const double right_slope = log(middle[1].score / middle->score) / right;
    const double shift = (left - left_slope * (right - left) / (right_slope - left_slope)) / 2;
    return middle->c * exp(isfinite(shift) ? shift : 0);
}

/* With noiseless data the score levels off, or falls for ever in step with c. Small c is slow
 * unless the preconditioner has A in it, so the descent ends sooner without. */
static double descend(const PdncgSearch *search, double unit)
{
    const PdncgTrial *trials = search->trials;
    const bool is_cheap =
        search->solver->settings.preconditioner == PDNCG_PRECONDITIONER_DEBLURRING;
    if (trials[0].c < (is_cheap ? 1e-8 : 2e-5) * unit)
        return 0;
    if (search->count < 3)
        return trials[0].c / STRIDE;
    const double slope = log(trials[1].score / trials[0].score) / log(trials[1].c / trials[0].c);
    return slope < 0.02 ? 0 : trials[0].c / (slope > 0.5 ? STRIDE * STRIDE : STRIDE);
}

/* Sets `best`, and returns the next c to try, or 0. */
static double plan_next(PdncgSearch *search)
{
    Validation *self = search->data;
    const PdncgTrial *trials = search->trials;
    const PdncgScale *scale = &search->solver->scale;
    const double unit = scale->range * scale->gain;
    size_t low = 0;
    for (size_t i = 1; i < search->count; i++)
        low = trials[i].score < trials[low].score ? i : low;
    search->best = trials[low].c;
    if (!(trials[low].score > 0) || search->count == MOST_TRIALS)
        return 0;
    if (low == 0)
        return descend(search, unit);
    if (low + 1 == search->count)
        return search->best > 10 * unit ? 0 : search->best * STRIDE;
    search->best = vertex(&trials[low]);
    if (self->refinements++ >= REFINEMENTS)
        return 0;
    return sqrt(trials[low].c *
                (search->best < trials[low].c ? trials[low - 1].c : trials[low + 1].c));
}

PdncgSearch *pdncg_search_new(PdncgSolver *solver, const PdncgSettings *settings, PdncgError *error)
{
    static const SearchKind KIND = {score, plan_next, SETTLED_RESIDUAL};
    PdncgSearch *search = search_new(&KIND, solver, settings, error);
    if (!search)
        return NULL;
    Arena *arena = &search->arena;
    /* The estimate's variance falls with the number of readings. */
    const size_t probes = smaller(MOST_PROBES, PROBED_READINGS / solver->m + 1);
    const Validation validation = {probes, .signs = ARENA_NEW(arena, double, solver->m),
                                   .spare = ARENA_NEW(arena, double, solver->m),
                                   .solutions = ARENA_NEW(arena, double, probes * solver->n)};
    Validation *self = search->data = ARENA_NEW(arena, Validation, 1);
    if (!self) {
        pdncg_search_free(search);
        fail_memory(error);
        return NULL;
    }
    *self = validation;
    self->readings = count_independent(search, self->spare);
    search->settings.mu = fmax(search->settings.mu, 1e-3 * solver->scale.range);
    return search;
}
