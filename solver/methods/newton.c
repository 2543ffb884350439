/* The paper's algorithm, and the primal-only Newton-CG that it improves on. */
#include "core/vector.h"
#include "methods/solver.h"

#include <math.h>

double newton_linearise(PdncgSolver *solver)
{
    System *system = &solver->system;
    Penalty *penalty = &solver->penalty;
    /* With g = D·y, B is the true Hessian. */
    if (solver->settings.method == PDNCG_METHOD_NEWTON)
        penalty_reset_dual(penalty);
    const double smoothed = penalty_linearise(penalty, &system->m);
    system->stiffness = penalty->c / penalty->mu;
    system_update(system);
    /* ∇f = c·W(D y) + Aᵀ(Ax − b) */
    system_synthesise(system, penalty->dy, system->pixels);
    pdncg_operator_adjoint(solver->op, solver->residual, solver->gradient);
    vector_combine(solver->team, solver->n, solver->gradient, 1, solver->gradient, 1,
                   system->pixels);
    if (system->zero_mean)
        vector_remove_mean(solver->n, solver->gradient);
    return penalty->c * smoothed +
           vector_dot(solver->team, solver->m, solver->residual, solver->residual) / 2;
}

PdncgStatus newton_step(PdncgSolver *solver)
{
    PdncgTeam *team = solver->team;
    PdncgState *state = &solver->state;

    /* 1. Solve B Δx = −∇f by PCG, to a relative residual of η. */
    const double f = newton_linearise(solver);
    if (!direction_find(solver))
        return PDNCG_CANCELLED;
    if (!isfinite(f + solver->pcg->rz + solver->pcg->xx))
        return PDNCG_FAILED;

    /* 2. With Δy = W*Δx and AΔx at hand, find a step α that decreases f enough. */
    system_analyse(&solver->system, solver->dx, solver->penalty.dy);
    pdncg_operator_forward(solver->op, solver->dx, solver->a_dx);
    const Step step = line_search(solver);

    /* 3. g takes its whole step and is projected on |gᵢ| ≤ 1; y follows x. */
    penalty_advance(&solver->penalty, step.alpha);

    /* 4. x ← x + αΔx */
    solver->x_norm =
        sqrt(vector_combine(team, solver->n, solver->x, 1, solver->x, step.alpha, solver->dx));
    vector_combine(team, solver->m, solver->residual, 1, solver->residual, step.alpha,
                   solver->a_dx);

    state->objective = f + step.change;
    state->alpha = step.alpha;
    state->relative_step = relative(step.alpha * sqrt(solver->pcg->xx), solver->x_norm);
    return stopping_judge(solver, step);
}
