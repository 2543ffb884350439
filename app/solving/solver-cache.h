/* The library's objects for one problem and model. Only what a change outdates is rebuilt. */
#pragma once

#include "app/solving/fit-check.h"

typedef struct {
    PdncgTeam *team;
    int threads;
    Problem *problem;
    PdncgOperator *op;
    FitCheck *fit_check;
    PdncgDictionarySpec model;
    PdncgDictionary *dictionary;
    PdncgSolver *solver;
} SolverCache;

/* The dictionary that the settings mean for this problem. */
PdncgDictionarySpec solver_cache_model(const Problem *problem, const Settings *settings);
bool solver_cache_has_model(const SolverCache *cache, const PdncgDictionarySpec *model);
/* Whether solver_cache_prepare would keep the solver, and so its iterate. */
bool solver_cache_fits(const SolverCache *cache, const Problem *problem, const Settings *settings);
bool solver_cache_prepare(SolverCache *cache, Problem *problem, const Settings *settings,
                          GError **error);
void solver_cache_clear(SolverCache *cache);

/* A copy of the solver's x and, if asked, g. */
Iterate *solver_cache_copy_iterate(const SolverCache *cache, bool with_dual);
void solver_cache_set_iterate(const SolverCache *cache, const Iterate *iterate);
