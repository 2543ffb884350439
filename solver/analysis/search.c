#include "analysis/search.h"

#include "core/vector.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_STEPS = 40,
    MOST_STEPS_WITH_WARM_UP = 100
};

PdncgSearch *search_new(PdncgSolver *solver, const PdncgSettings *settings, PdncgError *error)
{
    PdncgSettings given;
    if (!copy_sized(&given, sizeof given, settings, error) ||
        !pdncg_solver_start(
            solver,
            &(PdncgSettings){.size = sizeof given, .mu = given.mu, .warm_up = given.warm_up}, true,
            error))
        return NULL;
    PdncgSearch *search = calloc(1, sizeof *search);
    if (!search) {
        fail_memory(error);
        return NULL;
    }
    search->solver = solver;
    search->best = solver->settings.c;
    search->settings =
        (PdncgSettings){sizeof given, solver->settings.c, solver->settings.mu, .tol = 1e-16};
    return search;
}

void pdncg_search_free(PdncgSearch *search)
{
    if (search)
        arena_clear(&search->arena);
    free(search);
}

bool search_solve(PdncgSearch *search, double settled)
{
    PdncgSolver *solver = search->solver;
    search->settings.max_iterations =
        search->settings.warm_up ? MOST_STEPS_WITH_WARM_UP : MOST_STEPS;
    if (!pdncg_solver_start(solver, &search->settings, true, &solver->error))
        return false;
    for (;;) {
        const PdncgStatus status = pdncg_solver_step(solver);
        if (status != PDNCG_RUNNING)
            return status != PDNCG_CANCELLED && status != PDNCG_FAILED;
        if (!solver->state.is_warm_up && solver->state.stage + 1 == solver->settings.stage_count &&
            vector_norm(solver->team, solver->m, solver->a_dx) <=
                settled * vector_norm(solver->team, solver->m, solver->residual))
            return true;
    }
}

static void record(PdncgSearch *search, PdncgTrial trial)
{
    size_t at = search->count++;
    for (; at > 0 && search->trials[at - 1].c > trial.c; at--)
        search->trials[at] = search->trials[at - 1];
    search->trials[at] = trial;
}

PdncgStatus pdncg_search_step(PdncgSearch *search)
{
    PdncgSolver *solver = search->solver;
    if (search->status != PDNCG_RUNNING)
        return search->status;
    const PdncgTrial trial = {search->settings.c, search->score(search)};
    if (solver->state.status == PDNCG_CANCELLED || is_cancelled(&solver->cancel))
        return PDNCG_CANCELLED;
    if (terms_have_failed(&solver->terms)) {
        terms_explain_failure(&solver->terms, &solver->error);
        return search->status = PDNCG_FAILED;
    }
    if (!isfinite(trial.score))
        return search->status =
                   search->count && search->target == 0 ? PDNCG_CONVERGED : PDNCG_FAILED;
    record(search, trial);
    search->settings.c = search->plan(search);
    if (search->status == PDNCG_RUNNING && search->settings.c == 0)
        search->status = PDNCG_CONVERGED;
    return search->status;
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
