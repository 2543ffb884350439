#include "analysis/freedom.h"

#include "core/vector.h"
#include "krylov/least-norm.h"

#include <math.h>

enum {
    MOST_PROBES = 16,
    PROBED_READINGS = 6000,
    RANGE_ITERATIONS = 4,
    LANDING = 2 /* last steps that are not relaxed, so that the residual does not overshoot */
};
/* A relative change that is too small to move the choice of c. */
static const double SETTLED_FREEDOM = 0.005;
/* Of the twin's readings, in units of theirs: far above rounding, and far below any noise. */
static const double NUDGE = 1e-7;
/* A gain under this share of the usual one counts as none. */
static const double UNSEEN = 0.01;
/* Gaps are wide if they hold this share of a smooth picture's energy, */
static const double MUCH = 0.1;
/* and its ‖W*u‖², over the most, is that of waves of 15 pixels or more. */
static const double SMOOTH = 0.02;

/* The squared distance from `readings` to the range of A, or a bound on it. */
static double outside_range(PdncgSolver *solver, double *spare, const double *readings)
{
    const LeastNormWork work = {spare, solver->a_dx, solver->gradient, solver->pcg->p};
    least_norm(solver->terms.data.map, readings, RANGE_ITERATIONS, &work, solver->dx);
    return vector_dot(solver->team, solver->m, spare, spare);
}

/* Readings that repeat others exactly, noise included, would let a fit predict them for free. The
 * frequencies k and −k of a real picture do that. Then only the rank of A counts. */
static double count_independent(Freedom *self, double *spare)
{
    PdncgSolver *solver = self->solver;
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
static double probe_freedom(Freedom *self, size_t probe)
{
    PdncgSolver *solver = self->solver;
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

double freedom_by_newton(Freedom *self)
{
    PdncgSolver *solver = self->solver;
    newton_linearise(solver, 0);
    if (!preconditioner_attach(&solver->preconditioner, solver->settings.preconditioner,
                               solver->pcg))
        return NAN;
    double freedom = 0;
    for (size_t probe = 0; probe < self->probes; probe++)
        freedom += probe_freedom(self, probe) / (double)self->probes;
    return freedom;
}

static double *exchange(double *own, size_t count, double *twin, bool overwrites)
{
    for (size_t i = 0; i < count; i++) {
        const double kept = own[i];
        own[i] = overwrites ? kept : twin[i];
        twin[i] = kept;
    }
    return twin + count;
}

/* Swaps the solver's iterate with the twin's or, if it `overwrites`, only copies it there. */
static void exchange_with_twin(const Freedom *self, bool overwrites)
{
    PdncgSolver *solver = self->solver;
    const Terms *terms = &solver->terms;
    double *twin = exchange(solver->x, solver->n, self->twin, overwrites);
    twin = exchange(solver->pdhg.data_gradient, solver->n, twin, overwrites);
    twin = exchange(terms->g, terms->dual_count, twin, overwrites);
    for (size_t t = 0; t < terms->count; t++)
        twin = exchange(terms->penalties[t].y, terms->penalties[t].map->outputs, twin, overwrites);
}

static bool take_steps(PdncgSolver *solver, int steps)
{
    for (int left = steps; left > 0; left--)
        if (!pdhg_iterate(solver, left <= LANDING))
            return false;
    return true;
}

double freedom_by_twin(Freedom *self, int steps)
{
    PdncgSolver *solver = self->solver;
    const PdhgProgress before = solver->pdhg;
    exchange_with_twin(self, false);
    const bool twin_went = take_steps(solver, steps);
    exchange_with_twin(self, false);
    solver->pdhg = before;
    if (!twin_went || !take_steps(solver, steps))
        return NAN;
    vector_combine(solver->team, solver->n, solver->dx, 1, self->twin, -1, solver->x);
    return self->readings -
           vector_dot(solver->team, solver->n, solver->dx, self->solutions) / self->epsilon;
}

/* Its frequency rises from zero to four waves a side. */
static double chirp(size_t place, size_t length)
{
    const double share = (double)place / (double)length;
    return cos(4 * M_PI * share * share);
}

/* Whether the part of a smooth picture that A does not see is smooth too. The penalty's force on
 * such a part spreads one pixel in each first-order step. */
static bool has_wide_gaps(PdncgSolver *solver)
{
    const Terms *terms = &solver->terms;
    const size_t height = terms->space.height, width = terms->space.width;
    double *smooth = solver->gradient, *unseen = solver->dx;
    for (size_t column = 0; column < width; column++)
        smooth[column] = chirp(column, width);
    for (size_t row = 1; row < terms->space.planes * height; row++)
        vector_scale(solver->team, width, smooth + row * width, chirp(row % height, height),
                     smooth);
    data_term_solve(&terms->data, terms->data.map, UNSEEN * solver->scale.gain, smooth, unseen);
    system_drop_unseen(&solver->system, unseen);
    const double energy = vector_dot(solver->team, solver->n, unseen, unseen);
    double roughness = 0;
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++) {
        map_forward(p->map, unseen, p->dy);
        roughness += vector_dot(solver->team, p->map->outputs, p->dy, p->dy) / p->map->norm2;
    }
    return energy > MUCH * vector_dot(solver->team, solver->n, smooth, smooth) &&
           roughness < SMOOTH * energy;
}

bool freedom_twin_suits(PdncgSolver *solver)
{
    return solver->m > PROBED_READINGS && data_term_can_solve(&solver->terms.data) &&
           !has_wide_gaps(solver);
}

/* The twin needs no solutions, so their place holds Aᵀz. */
static void start_twin(Freedom *self)
{
    PdncgSolver *solver = self->solver;
    self->epsilon = NUDGE * solver->scale.range * sqrt(solver->scale.gain);
    vector_random_signs(solver->m, self->signs, 1);
    map_adjoint(solver->terms.data.map, self->signs, self->solutions);
    exchange_with_twin(self, true);
    double *data_gradient = self->twin + solver->n;
    vector_combine(solver->team, solver->n, data_gradient, 1, data_gradient, -self->epsilon,
                   self->solutions);
}

void freedom_init(Freedom *self, Arena *arena, PdncgSolver *solver, bool has_twin)
{
    /* The estimate's variance falls with the number of readings. */
    const size_t probes = smaller(MOST_PROBES, PROBED_READINGS / solver->m + 1);
    const size_t twin_size = has_twin ? 2 * (solver->n + solver->terms.dual_count) : 0;
    *self = (Freedom){solver, probes, .signs = ARENA_NEW(arena, double, solver->m),
                      .solutions = ARENA_NEW(arena, double, probes * solver->n),
                      .twin = ARENA_NEW(arena, double, twin_size)};
    double *spare = ARENA_NEW(arena, double, solver->m);
    if (arena->failed)
        return;
    self->readings = count_independent(self, spare);
    if (has_twin)
        start_twin(self);
}
