/* Owns the library's objects for one problem and model. Only what a change outdates is rebuilt. */
#pragma once

#include "app/solving/fit-check.h"

typedef struct SolverCache SolverCache;

/* How much a problem and settings have in common with those last prepared. Each includes the one
 * before. c, μ and the method do not count. */
typedef enum {
    SHARES_NOTHING,
    SHARES_UNKNOWN,      /* the shape of x, and the first dictionary */
    SHARES_DICTIONARIES, /* so g has the same coefficients */
    SHARES_OBJECTIVE,
} Shares;

SolverCache *solver_cache_new(void);
void solver_cache_free(SolverCache *cache);
Shares solver_cache_compare(const SolverCache *cache, const Problem *problem,
                            const Settings *settings);
/* The solver is valid until the next call. */
PdncgSolver *solver_cache_prepare(SolverCache *cache, Problem *problem, const Settings *settings,
                                  GError **error);

/* Of what was last prepared. */
/* Whether a run still fits, once the solver has started and taken all that it needs. */
bool solver_cache_check_room(SolverCache *cache, GError **error);
int solver_cache_threads(const SolverCache *cache);
/* The length of g without the multipliers of any bounds. */
size_t solver_cache_coefficients(const SolverCache *cache);
FitCheck *solver_cache_fit_check(const SolverCache *cache);
