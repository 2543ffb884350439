/* Generalised cross-validation: the c that minimises m·‖Ax − b‖² / (m − tr(A B⁻¹ Aᵀ))². The search
 * walks downhill in c until it brackets the minimum, then refines with parabolas in log c. */
#include "analysis/least-norm.h"
#include "core/vector.h"
#include "methods/solver.h"

#include <math.h>

enum {
    MOST_TRIALS = 24,
    MOST_PROBES = 16,
    MOST_STEPS = 40,
    PROBED_READINGS = 6000,
    RANGE_ITERATIONS = 4,
    REFINEMENTS = 2
};
static const double STRIDE = 3;
/* Relative changes that are too small to move the choice. */
static const double SETTLED_RESIDUAL = 0.02;
static const double SETTLED_FREEDOM = 0.005;

struct PdncgSearch {
    PdncgSolver *solver;
    Arena arena;
    PdncgSettings settings; /* of the trial under way */
    PdncgTrial trials[MOST_TRIALS];
    size_t count, probes;
    int refinements;
    double best;
    double readings; /* how many are independent */
    double *signs;
    double *solutions; /* B⁻¹Aᵀz for each probe, kept as the next trial's start */
    PdncgStatus status;
};

/* The squared distance from `readings` to the range of A, or a bound on it. */
static double outside_range(PdncgSolver *solver, double *spare, const double *readings)
{
    const LeastNormWork work = {spare, solver->a_dx, solver->gradient, solver->pcg->p};
    least_norm(solver->op, readings, RANGE_ITERATIONS, &work, solver->dx);
    return vector_dot(solver->team, solver->m, spare, spare);
}

/* Readings that repeat others exactly, noise included, would let a fit predict them for free. The
 * frequencies k and −k of a real picture do that. Then only the rank of A counts. */
static double count_independent(PdncgSearch *search, double *spare)
{
    PdncgSolver *solver = search->solver;
    double count = (double)solver->m;
    if (solver->op->gram > 0 ||
        outside_range(solver, spare, solver->b) >
            1e-12 * vector_dot(solver->team, solver->m, solver->b, solver->b))
        return count;
    for (size_t probe = 0; probe < search->probes; probe++) {
        vector_random_signs(solver->m, search->signs, probe + 1);
        count -= outside_range(solver, spare, search->signs) / (double)search->probes;
    }
    return count;
}

PdncgSearch *pdncg_search_new(PdncgSolver *solver, const PdncgSettings *settings, PdncgError *error)
{
    PdncgSettings given;
    if (!copy_sized(&given, sizeof given, settings, error) ||
        !pdncg_solver_start(solver, &(PdncgSettings){.size = sizeof given, .mu = given.mu}, true,
                            error))
        return NULL;
    Arena arena = {0};
    PdncgSearch *search = ARENA_NEW(&arena, PdncgSearch, 1);
    /* The estimate's variance falls with the number of readings. */
    const size_t probes = smaller(MOST_PROBES, PROBED_READINGS / solver->m + 1);
    double *signs = ARENA_NEW(&arena, double, solver->m);
    double *spare = ARENA_NEW(&arena, double, solver->m);
    double *solutions = ARENA_NEW(&arena, double, probes * solver->n);
    if (arena.failed) {
        arena_clear(&arena);
        fail_memory(error);
        return NULL;
    }
    *search = (PdncgSearch){.solver = solver,
                            .arena = arena,
                            .probes = probes,
                            .best = solver->settings.c,
                            .signs = signs,
                            .solutions = solutions};
    search->readings = count_independent(search, spare);
    search->settings = (PdncgSettings){.size = sizeof given,
                                       .c = solver->settings.c,
                                       .mu = fmax(given.mu, 1e-3 * solver->scale.range),
                                       .tol = 1e-16,
                                       .max_iterations = MOST_STEPS};
    return search;
}

void pdncg_search_free(PdncgSearch *search)
{
    if (search) {
        Arena arena = search->arena;
        arena_clear(&arena);
    }
}

/* Far enough that the residual, which is all the score needs of x, has settled. */
static PdncgStatus solve_roughly(PdncgSearch *search)
{
    PdncgSolver *solver = search->solver;
    if (!pdncg_solver_start(solver, &search->settings, true, NULL))
        return PDNCG_FAILED;
    for (;;) {
        const PdncgStatus status = pdncg_solver_step(solver);
        if (status == PDNCG_CANCELLED || status == PDNCG_FAILED)
            return status;
        const double moved = relative(vector_norm(solver->team, solver->m, solver->a_dx),
                                      vector_norm(solver->team, solver->m, solver->residual));
        if (status != PDNCG_RUNNING ||
            (solver->state.stage + 1 == solver->settings.stage_count && moved <= SETTLED_RESIDUAL))
            return PDNCG_RUNNING;
    }
}

/* zᵀ(z − A B⁻¹ Aᵀz) is the least value of ‖Au − z‖² + uᵀ(c·W M W*)u, so CG lowers it at each
 * iteration by α·rᵀz, and an error in u costs only its square. */
static double probe_freedom(PdncgSearch *search, size_t probe)
{
    PdncgSolver *solver = search->solver;
    PdncgTeam *team = solver->team;
    Pcg *pcg = solver->pcg;
    double *u = search->solutions + probe * solver->n;
    vector_random_signs(solver->m, search->signs, probe + 1);
    pdncg_operator_adjoint(solver->op, search->signs, solver->gradient);
    system_apply_b(&solver->system, u, solver->dx);
    /* Start from the best multiple of the last solution. */
    const double pull = vector_dot(team, solver->n, u, solver->gradient);
    const double stiffness = vector_dot(team, solver->n, u, solver->dx);
    const double multiple = stiffness > 0 ? pull / stiffness : 0;
    double freedom = search->readings - multiple * pull;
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
    PdncgSolver *solver = search->solver;
    double freedom = 0;
    for (size_t probe = 0; probe < search->probes; probe++)
        freedom += probe_freedom(search, probe) / (double)search->probes;
    freedom = fmax(freedom, 1e-9);
    return search->readings *
           vector_dot(solver->team, solver->m, solver->residual, solver->residual) /
           (freedom * freedom);
}

static void record(PdncgSearch *search, PdncgTrial trial)
{
    size_t at = search->count++;
    for (; at > 0 && search->trials[at - 1].c > trial.c; at--)
        search->trials[at] = search->trials[at - 1];
    search->trials[at] = trial;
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
    if (search->refinements++ >= REFINEMENTS)
        return 0;
    return sqrt(trials[low].c *
                (search->best < trials[low].c ? trials[low - 1].c : trials[low + 1].c));
}

PdncgStatus pdncg_search_step(PdncgSearch *search)
{
    if (search->status != PDNCG_RUNNING)
        return search->status;
    const PdncgStatus status = solve_roughly(search);
    if (status == PDNCG_CANCELLED)
        return status;
    PdncgSolver *solver = search->solver;
    newton_linearise(solver);
    if (!preconditioner_attach(&solver->preconditioner, solver->settings.preconditioner,
                               solver->pcg))
        return PDNCG_CANCELLED;
    const PdncgTrial trial = {search->settings.c, status == PDNCG_FAILED ? NAN : score(search)};
    if (is_cancelled(&solver->cancel))
        return PDNCG_CANCELLED;
    if (!isfinite(trial.score))
        return search->status = search->count ? PDNCG_CONVERGED : PDNCG_FAILED;
    record(search, trial);
    search->settings.c = plan_next(search);
    return search->status = search->settings.c > 0 ? PDNCG_RUNNING : PDNCG_CONVERGED;
}

const PdncgTrial *pdncg_search_trials(const PdncgSearch *search, size_t *count)
{
    *count = search->count;
    return search->trials;
}

double pdncg_search_best(const PdncgSearch *search)
{
    return search->best;
}
