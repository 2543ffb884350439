/* The primal-dual hybrid gradient method of Chambolle and Pock, on the same objective. */
#include "core/vector.h"
#include "methods/solver.h"

#include <math.h>

enum {
    FIRST_CHECK = 16,
    PROX_ITERATIONS = 50
};

void pdhg_begin(PdncgSolver *solver)
{
    solver->pdhg.next_check = FIRST_CHECK;
    solver->pdhg.last_distance = 0;
    vector_scale(solver->team, solver->n, solver->pdhg.checkpoint, 1, solver->x);
}

static void apply_prox_matrix(void *context, const double *in, double *out)
{
    const PdncgSolver *solver = context;
    operator_normal(solver->op, in, out);
    vector_combine(solver->team, solver->n, out, 1, out, 1 / solver->settings.pdhg_step, in);
}

static void apply_identity(void *context, const double *in, double *out)
{
    const PdncgSolver *solver = context;
    vector_scale(solver->team, solver->n, out, 1, in);
}

/* Both set Δx to the proximal step of the data term from x − τ·c·Wg, given Wg in `gradient`, and
 * leave the residual of x + Δx. Both return ‖Δx‖². */
static double exact_prox(PdncgSolver *solver)
{
    PdncgTeam *team = solver->team;
    const double tau = solver->settings.pdhg_step;
    const double pull = -tau * solver->penalty.c;
    const double damping = 1 / (1 + tau * solver->op->gram);
    vector_combine(team, solver->n, solver->dx, 1, solver->x, pull, solver->gradient);
    pdncg_operator_forward(solver->op, solver->dx, solver->residual);
    vector_combine(team, solver->m, solver->residual, damping, solver->residual, -damping,
                   solver->b);
    pdncg_operator_adjoint(solver->op, solver->residual, solver->dx);
    return vector_combine(team, solver->n, solver->dx, -tau, solver->dx, pull, solver->gradient);
}

/* CG from the last x, so that its error vanishes as the steps do. */
static double iterative_prox(PdncgSolver *solver)
{
    PdncgTeam *team = solver->team;
    Pcg *pcg = solver->pcg;
    pdncg_operator_adjoint(solver->op, solver->residual, solver->dx);
    vector_combine(team, solver->n, solver->gradient, solver->penalty.c, solver->gradient, 1,
                   solver->dx);
    pcg->matrix = (LinearMap){apply_prox_matrix, solver};
    pcg->preconditioner = (LinearMap){apply_identity, solver};
    pcg->flexible = false;
    pcg_start(pcg, -1, solver->gradient, solver->dx);
    const double error_per_residual = solver->settings.pdhg_step;
    while (pcg->iterations < PROX_ITERATIONS && pcg_iterate(pcg))
        if (error_per_residual * sqrt(pcg->rr) <= 0.1 * sqrt(pcg->xx))
            break;
    pdncg_operator_forward(solver->op, solver->dx, solver->a_dx);
    vector_combine(team, solver->m, solver->residual, 1, solver->residual, 1, solver->a_dx);
    return pcg->xx;
}

/* Short steps prove nothing for a first-order method. x must have moved little over the last third
 * of the iterations, and less than before, and then a Newton step from it must be short too. */
static bool has_converged(PdncgSolver *solver)
{
    PdhgProgress *progress = &solver->pdhg;
    const double tolerance = solver->settings.tol * solver->x_norm;
    const double distance = sqrt(vector_combine(solver->team, solver->n, solver->dx, 1, solver->x,
                                                -1, progress->checkpoint));
    const bool settled = distance <= 1e-3 * tolerance ||
                         (distance < progress->last_distance &&
                          distance / (1 - distance / progress->last_distance) <= 1.5 * tolerance);
    vector_scale(solver->team, solver->n, progress->checkpoint, 1, solver->x);
    progress->last_distance = distance;
    progress->next_check += progress->next_check / 2;
    if (!settled)
        return false;
    stopping_begin_stage(solver, 0);
    newton_linearise(solver);
    return direction_find(solver) && stopping_is_near(solver) &&
           direction_error(solver) <= tolerance;
}

PdncgStatus pdhg_step(PdncgSolver *solver)
{
    PdncgState *state = &solver->state;
    Penalty *penalty = &solver->penalty;
    const PdncgDictionary *dictionary = penalty->dictionary;
    if (is_cancelled(&solver->cancel))
        return PDNCG_CANCELLED;
    system_synthesise(&solver->system, penalty->g, solver->gradient);
    const double moved = sqrt(solver->op->gram > 0 ? exact_prox(solver) : iterative_prox(solver));
    if (!isfinite(moved))
        return PDNCG_FAILED;
    solver->x_norm =
        sqrt(vector_combine(solver->team, solver->n, solver->x, 1, solver->x, 1, solver->dx));

    double *last_y = penalty->y;
    penalty->y = penalty->dy;
    penalty->dy = solver->system.coefficients = last_y;
    system_analyse(&solver->system, solver->x, penalty->y);
    const double w_squared = !dictionary->kind->info.is_variation ? 1
                             : dictionary->height > 1             ? 8
                                                                  : 4;
    const double smoothed = penalty_ascend(penalty, 1 / (w_squared * solver->settings.pdhg_step));

    state->objective = penalty->c * smoothed +
                       vector_dot(solver->team, solver->m, solver->residual, solver->residual) / 2;
    state->alpha = 1;
    state->relative_step = relative(moved, solver->x_norm);
    state->pcg_iterations = 0;
    return state->iteration + 1 == solver->pdhg.next_check && has_converged(solver)
               ? PDNCG_CONVERGED
               : PDNCG_RUNNING;
}
