#include "app/solving/iterate.h"

Iterate *iterate_new(void)
{
    return g_atomic_rc_box_new0(Iterate);
}
Iterate *iterate_ref(Iterate *iterate)
{
    return g_atomic_rc_box_acquire(iterate);
}

static void iterate_clear(void *data)
{
    Iterate *iterate = data;
    if (iterate->lender)
        iterate->release_lender(iterate->lender);
    else
        g_free(iterate->x);
    g_free(iterate->g);
    g_free(iterate->pcg_residuals);
    g_free(iterate->ritz);
}

void iterate_unref(Iterate *iterate)
{
    g_atomic_rc_box_release_full(iterate, iterate_clear);
}

Iterate *iterate_from_solver(const PdncgSolver *solver, size_t unknowns, bool with_dual)
{
    const PdncgState *state = pdncg_solver_state(solver);
    Iterate *iterate = iterate_new();
    iterate->row = (HistoryRow){.c = state->c, .mu = state->mu};
    iterate->x = g_memdup2(state->x, unknowns * sizeof(double));
    iterate->dual_count = with_dual ? state->dual_count : 0;
    iterate->g = g_new(float, iterate->dual_count);
    for (size_t i = 0; i < iterate->dual_count; i++)
        iterate->g[i] = (float)state->g[i];
    iterate->bytes = unknowns * sizeof(double) + iterate->dual_count * sizeof(float);
    return iterate;
}

void iterate_resize_dual(Iterate *iterate, size_t kept, size_t count)
{
    iterate->g = g_renew(float, iterate->g, count);
    for (size_t i = kept; i < count; i++)
        iterate->g[i] = 0;
    iterate->bytes += count * sizeof(float);
    iterate->bytes -= iterate->dual_count * sizeof(float);
    iterate->dual_count = count;
}

void iterate_give_to_solver(const Iterate *iterate, PdncgSolver *solver)
{
    const bool fits = iterate->dual_count == pdncg_solver_state(solver)->dual_count;
    pdncg_solver_set_iterate(solver, iterate->x, fits ? iterate->g : NULL, iterate->row.c,
                             iterate->row.mu);
}
