/* The paper's algorithm, and the primal-only Newton-CG that it improves on. */
#include "core/vector.h"
#include "methods/solver.h"

#include <math.h>

double newton_linearise(PdncgSolver *solver, double reach)
{
    Terms *terms = &solver->terms;
    /* With g = D·y, B is the true Hessian. */
    if (!solver->method->has_dual && reach == 0)
        terms_reset_dual(terms);
    /* ∇f = Aᵀ(Ax − b) + c·W(D y) */
    map_adjoint(terms->data.map, solver->residual, solver->gradient);
    const double penalties = terms_linearise(terms, solver->x, reach, solver->gradient);
    system_update(&solver->system);
    system_drop_unseen(&solver->system, solver->gradient);
    return penalties + vector_dot(solver->team, solver->m, solver->residual, solver->residual) / 2;
}

static PdncgStatus newton_step(PdncgSolver *solver)
{
    PdncgTeam *team = solver->team;
    PdncgState *state = &solver->state;

    /* 1. Solve B Δx = −∇f by PCG, to a relative residual of η. */
    const double f = newton_linearise(solver, stopping_reach(solver));
    if (!direction_find(solver))
        return PDNCG_CANCELLED;

    /* 2. With Δy = W*Δx and AΔx at hand, find a step α that decreases f enough. */
    terms_analyse_step(&solver->terms, solver->dx);
    map_forward(solver->terms.data.map, solver->dx, solver->a_dx);
    if (!isfinite(f + solver->pcg->rz + solver->pcg->xx) || terms_have_failed(&solver->terms))
        return PDNCG_FAILED;
    const Step step = line_search(solver);
    const bool has_converged = stopping_check(solver);

    /* 3. g takes its whole step and is projected on |gᵢ| ≤ 1; y follows x. */
    terms_advance(&solver->terms, solver->x, solver->dx, step.alpha);

    /* 4. x ← x + αΔx */
    solver->x_norm =
        sqrt(vector_combine(team, solver->n, solver->x, 1, solver->x, step.alpha, solver->dx));
    vector_combine(team, solver->m, solver->residual, 1, solver->residual, step.alpha,
                   solver->a_dx);

    state->objective = f + step.change;
    state->alpha = step.alpha;
    state->relative_step = relative(step.alpha * sqrt(solver->pcg->xx), solver->x_norm);
    return has_converged && stopping_corners_rest(solver) ? PDNCG_CONVERGED
                                                          : stopping_advance(solver, step);
}

const Method pdncg_method = {
    .step = newton_step, .has_dual = true, .has_schedule = true, .max_iterations = 500};
const Method newton_method = {.step = newton_step, .has_schedule = true, .max_iterations = 500};
