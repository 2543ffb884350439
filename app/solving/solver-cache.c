#include "app/solving/solver-cache.h"

#include <dlfcn.h>
#include <string.h>

/* OpenBLAS starts a thread for each core as it loads, and they spin for longer than a solve takes.
 * We never use them. Only a program, and not the library, may end them, and only before it has
 * threads of its own. */
__attribute__((constructor)) static void end_blas_threads(void)
{
    void (*set_threads)(int) = (void (*)(int))dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    int (*shut_down)(void) = (int (*)(void))dlsym(RTLD_DEFAULT, "blas_thread_shutdown_");
    if (set_threads && shut_down) {
        set_threads(1);
        shut_down();
    }
}

PdncgDictionarySpec solver_cache_model(const Problem *problem, const Settings *settings)
{
    const char *automatic = problem->is_signal ? "gabor" : "itv";
    const PdncgDictionaryInfo *info =
        pdncg_dictionary_find(strcmp(settings->model, "auto") == 0 ? automatic : settings->model);
    const int levels =
        info->default_levels && settings->levels ? settings->levels : info->default_levels;
    return (PdncgDictionarySpec){sizeof(PdncgDictionarySpec), info->name, problem->spec.height,
                                 problem->spec.width, levels};
}

bool solver_cache_has_model(const SolverCache *cache, const PdncgDictionarySpec *model)
{
    return cache->dictionary && strcmp(cache->model.name, model->name) == 0 &&
           cache->model.levels == model->levels && cache->model.height == model->height &&
           cache->model.width == model->width;
}

bool solver_cache_fits(const SolverCache *cache, const Problem *problem, const Settings *settings)
{
    const PdncgDictionarySpec model = solver_cache_model(problem, settings);
    return cache->solver && cache->problem == problem && cache->threads == settings->threads &&
           solver_cache_has_model(cache, &model);
}

static void drop_problem(SolverCache *cache)
{
    g_clear_pointer(&cache->fit_check, fit_check_free);
    g_clear_pointer(&cache->op, pdncg_operator_free);
    g_clear_pointer(&cache->problem, problem_unref);
}

void solver_cache_clear(SolverCache *cache)
{
    g_clear_pointer(&cache->solver, pdncg_solver_free);
    g_clear_pointer(&cache->dictionary, pdncg_dictionary_free);
    drop_problem(cache);
    g_clear_pointer(&cache->team, pdncg_team_free);
}

static bool build(SolverCache *cache, PdncgError *error)
{
    if (!cache->team)
        cache->team = pdncg_team_new(cache->threads, error);
    if (cache->team && !cache->op)
        cache->op = pdncg_operator_new(&cache->problem->spec, cache->team, error);
    if (cache->op && !cache->fit_check)
        cache->fit_check = fit_check_new(cache->problem, cache->op);
    if (cache->op && !cache->dictionary)
        cache->dictionary = pdncg_dictionary_new(&cache->model, cache->team, error);
    if (cache->op && cache->dictionary)
        cache->solver = pdncg_solver_new(cache->op, cache->dictionary, cache->problem->b, error);
    return cache->solver != NULL;
}

bool solver_cache_prepare(SolverCache *cache, Problem *problem, const Settings *settings,
                          GError **error)
{
    if (solver_cache_fits(cache, problem, settings))
        return true;
    const PdncgDictionarySpec model = solver_cache_model(problem, settings);
    g_clear_pointer(&cache->solver, pdncg_solver_free);
    if (cache->threads != settings->threads)
        solver_cache_clear(cache);
    if (!solver_cache_has_model(cache, &model))
        g_clear_pointer(&cache->dictionary, pdncg_dictionary_free);
    if (cache->problem != problem) {
        drop_problem(cache);
        cache->problem = problem_ref(problem);
    }
    cache->threads = settings->threads;
    cache->model = model;
    g_autofree char *what = g_strdup_printf("a %zu×%zu solve with the model “%s”", model.height,
                                            model.width, model.name);
    PdncgError cause;
    return app_check_memory(pdncg_solver_bytes(&model), what, error) &&
           (build(cache, &cause) || app_fail_from(error, &cause));
}

static size_t coefficients(const SolverCache *cache)
{
    return pdncg_dictionary_groups(cache->dictionary) *
           pdncg_dictionary_group_size(cache->dictionary);
}

Iterate *solver_cache_copy_iterate(const SolverCache *cache, bool with_dual)
{
    const PdncgState *state = pdncg_solver_state(cache->solver);
    const size_t duals = with_dual ? coefficients(cache) : 0;
    Iterate *iterate = iterate_new();
    iterate->row = (HistoryRow){.c = state->c, .mu = state->mu};
    iterate->bytes = problem_unknowns(cache->problem) * sizeof(double);
    iterate->x = g_memdup2(state->x, iterate->bytes);
    iterate->g = g_new(float, duals);
    iterate->dual_count = duals;
    for (size_t i = 0; i < duals; i++)
        iterate->g[i] = (float)state->g[i];
    iterate->bytes += duals * sizeof(float);
    return iterate;
}

void solver_cache_set_iterate(const SolverCache *cache, const Iterate *iterate)
{
    const float *g = iterate->dual_count == coefficients(cache) ? iterate->g : NULL;
    pdncg_solver_set_iterate(cache->solver, iterate->x, g, iterate->row.c, iterate->row.mu);
}
