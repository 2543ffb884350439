#include "app/solving/solver-cache.h"

#include "app/solving/penalties.h"

#include <sched.h>

struct SolverCache {
    Settings settings;
    PdncgTeam *team;
    Problem *problem;
    PdncgOperator *op;
    FitCheck *fit_check;
    Penalties penalties;
    PdncgDictionary *dictionaries[MODEL_MAX_PENALTIES];
    PdncgSolver *solver;
    bool has_room;
};

/* As it loads, OpenBLAS starts a thread for each core that the program may use. We never use them,
 * they spin for longer than a solve takes, and under a limit on memory they wait for ever for their
 * buffers. So the program has one core until its libraries are loaded. */
static cpu_set_t all_cores;

static void narrow_to_one_core(void)
{
    cpu_set_t one = {0};
    CPU_SET(MAX(sched_getcpu(), 0), &one);
    if (sched_getaffinity(0, sizeof all_cores, &all_cores) == 0)
        sched_setaffinity(0, sizeof one, &one);
}

__attribute__((section(".preinit_array"),
               used)) static void (*const BEFORE_LIBRARIES)(void) = narrow_to_one_core;

__attribute__((constructor)) static void widen_to_all_cores(void)
{
    sched_setaffinity(0, sizeof all_cores, &all_cores);
}

SolverCache *solver_cache_new(void)
{
    return g_new0(SolverCache, 1);
}

static void drop_problem(SolverCache *cache)
{
    g_clear_pointer(&cache->fit_check, fit_check_free);
    g_clear_pointer(&cache->op, pdncg_operator_free);
    g_clear_pointer(&cache->problem, problem_unref);
}

static void drop_all(SolverCache *cache)
{
    g_clear_pointer(&cache->solver, pdncg_solver_free);
    for (size_t i = 0; i < MODEL_MAX_PENALTIES; i++)
        g_clear_pointer(&cache->dictionaries[i], pdncg_dictionary_free);
    drop_problem(cache);
    g_clear_pointer(&cache->team, pdncg_team_free);
}

void solver_cache_free(SolverCache *cache)
{
    drop_all(cache);
    g_free(cache);
}

Shares solver_cache_compare(const SolverCache *cache, const Problem *problem,
                            const Settings *settings)
{
    const Penalties wanted = penalties_for(problem, settings);
    if (!cache->solver || !penalties_share_dictionary(&cache->penalties, &wanted, 0) ||
        problem_channels(problem) != problem_channels(cache->problem) ||
        problem_is_complex(problem) != problem_is_complex(cache->problem))
        return SHARES_NOTHING;
    const Settings *had = &cache->settings;
    bool is_same = problem == cache->problem && settings->chroma == had->chroma &&
                   settings->min == had->min && settings->max == had->max &&
                   settings->fits_offset == had->fits_offset;
    for (size_t i = 0; i < MAX(wanted.model.count, cache->penalties.model.count); i++) {
        if (!penalties_share_dictionary(&cache->penalties, &wanted, i))
            return SHARES_UNKNOWN;
        is_same &= wanted.model.penalties[i].kappa == cache->penalties.model.penalties[i].kappa;
    }
    return is_same ? SHARES_OBJECTIVE : SHARES_DICTIONARIES;
}

static void drop_outdated(SolverCache *cache, Problem *problem, const Settings *settings)
{
    const Penalties wanted = penalties_for(problem, settings);
    g_clear_pointer(&cache->solver, pdncg_solver_free);
    if (cache->settings.threads != settings->threads)
        drop_all(cache);
    for (size_t i = 0; i < MODEL_MAX_PENALTIES; i++)
        if (!penalties_share_dictionary(&cache->penalties, &wanted, i))
            g_clear_pointer(&cache->dictionaries[i], pdncg_dictionary_free);
    if (cache->problem != problem) {
        drop_problem(cache);
        cache->problem = problem_ref(problem);
    }
    cache->settings = *settings;
    cache->penalties = wanted;
}

static bool build_maps(SolverCache *cache, GError **error)
{
    PdncgError cause;
    /* FFTW ends the program if its plans do not fit, and the solver will need far more. */
    if (!app_check_memory(8 * sizeof(double) * (double)problem_unknowns(cache->problem),
                          _("this solve"), error))
        return false;
    if (!cache->team)
        cache->team = pdncg_team_new(cache->settings.threads, &cause);
    if (!cache->team)
        return app_fail_from(error, &cause);
    for (size_t i = 0; i < cache->penalties.model.count; i++) {
        if (!cache->dictionaries[i])
            cache->dictionaries[i] =
                penalties_new_dictionary(&cache->penalties, i, cache->team, error);
        if (!cache->dictionaries[i])
            return false;
    }
    if (cache->op)
        return true;
    cache->op = pdncg_operator_new(&cache->problem->spec, cache->team, &cause);
    if (!cache->op)
        return app_fail_from(error, &cause);
    cache->fit_check = fit_check_new(cache->problem, cache->op);
    return true;
}

static bool add_terms(const SolverCache *cache, PdncgProblem *terms, PdncgError *cause)
{
    const Problem *problem = cache->problem;
    const Settings *settings = &cache->settings;
    const Model *model = &cache->penalties.model;
    for (size_t i = 0; i < model->count; i++)
        if (!pdncg_problem_add_penalty(terms, cache->dictionaries[i], model->penalties[i].kappa,
                                       cause))
            return false;
    pdncg_problem_set_offset(terms, settings->fits_offset);
    return pdncg_problem_set_chroma(terms, settings->chroma, cause) &&
           (!settings_have_bounds(settings) ||
            pdncg_problem_set_bounds(terms, settings->min, settings->max, cause)) &&
           (!problem->weights ||
            pdncg_problem_set_weights(terms, problem->weights, problem->weight_count, cause));
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PdncgProblem, pdncg_problem_free)

/* Its start and its result, and the vectors that check its fit. */
static double bytes_of_run(const Problem *problem)
{
    return sizeof(double) * (4 * (double)problem_unknowns(problem) + 7 * (double)problem->m);
}

static bool build_solver(SolverCache *cache, GError **error)
{
    PdncgError cause;
    g_autoptr(PdncgProblem) terms = pdncg_problem_new(cache->op, cache->problem->b, &cause);
    if (!terms || !add_terms(cache, terms, &cause))
        return app_fail_from(error, &cause);
    g_autofree char *shape = problem_describe_shape(cache->problem);
    g_autofree char *what = g_strdup_printf(_("a solve for %s with the model “%s”"), shape,
                                            model_text(&cache->penalties.model));
    if (!app_check_memory(pdncg_problem_bytes(terms) + bytes_of_run(cache->problem), what, error))
        return false;
    cache->solver = pdncg_solver_for(terms, &cause);
    cache->has_room = false;
    return cache->solver || app_fail_from(error, &cause);
}

PdncgSolver *solver_cache_prepare(SolverCache *cache, Problem *problem, const Settings *settings,
                                  GError **error)
{
    if (solver_cache_compare(cache, problem, settings) == SHARES_OBJECTIVE &&
        cache->settings.threads == settings->threads)
        return cache->solver;
    drop_outdated(cache, problem, settings);
    return settings_check(settings, error) && build_maps(cache, error) && build_solver(cache, error)
               ? cache->solver
               : NULL;
}

bool solver_cache_check_room(SolverCache *cache, GError **error)
{
    cache->has_room =
        cache->has_room || app_check_memory(bytes_of_run(cache->problem), _("this solve"), error);
    return cache->has_room;
}

int solver_cache_threads(const SolverCache *cache)
{
    return (int)pdncg_team_size(cache->team);
}

size_t solver_cache_coefficients(const SolverCache *cache)
{
    size_t count = 0;
    for (size_t i = 0; i < cache->penalties.model.count; i++)
        count += pdncg_dictionary_groups(cache->dictionaries[i]) *
                 pdncg_dictionary_group_size(cache->dictionaries[i]);
    return count * problem_planes(cache->problem);
}

FitCheck *solver_cache_fit_check(const SolverCache *cache)
{
    return cache->fit_check;
}
