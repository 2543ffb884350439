#include "app/solving/rig.h"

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

PdncgDictionarySpec rig_model(const Problem *problem, const Settings *settings)
{
    const char *automatic = problem->is_signal ? "gabor" : "itv";
    const PdncgDictionaryInfo *info =
        pdncg_dictionary_find(strcmp(settings->model, "auto") == 0 ? automatic : settings->model);
    const int levels =
        info->default_levels && settings->levels ? settings->levels : info->default_levels;
    return (PdncgDictionarySpec){sizeof(PdncgDictionarySpec), info->name, problem->spec.height,
                                 problem->spec.width, levels};
}

bool rig_has_model(const Rig *rig, const PdncgDictionarySpec *model)
{
    return rig->dictionary && strcmp(rig->model.name, model->name) == 0 &&
           rig->model.levels == model->levels && rig->model.height == model->height &&
           rig->model.width == model->width;
}

bool rig_fits(const Rig *rig, const Problem *problem, const Settings *settings)
{
    const PdncgDictionarySpec model = rig_model(problem, settings);
    return rig->solver && rig->problem == problem && rig->threads == settings->threads &&
           rig_has_model(rig, &model);
}

static void drop_problem(Rig *rig)
{
    g_clear_pointer(&rig->op, pdncg_operator_free);
    g_clear_pointer(&rig->problem, problem_unref);
}

void rig_clear(Rig *rig)
{
    g_clear_pointer(&rig->solver, pdncg_solver_free);
    g_clear_pointer(&rig->dictionary, pdncg_dictionary_free);
    drop_problem(rig);
    g_clear_pointer(&rig->team, pdncg_team_free);
}

static bool build(Rig *rig, PdncgError *error)
{
    if (!rig->team)
        rig->team = pdncg_team_new(rig->threads, error);
    if (rig->team && !rig->op)
        rig->op = pdncg_operator_new(&rig->problem->spec, rig->team, error);
    if (rig->op && !rig->dictionary)
        rig->dictionary = pdncg_dictionary_new(&rig->model, rig->team, error);
    if (rig->op && rig->dictionary)
        rig->solver = pdncg_solver_new(rig->op, rig->dictionary, rig->problem->b, error);
    return rig->solver != NULL;
}

bool rig_prepare(Rig *rig, Problem *problem, const Settings *settings, GError **error)
{
    if (rig_fits(rig, problem, settings))
        return true;
    const PdncgDictionarySpec model = rig_model(problem, settings);
    g_clear_pointer(&rig->solver, pdncg_solver_free);
    if (rig->threads != settings->threads)
        rig_clear(rig);
    if (!rig_has_model(rig, &model))
        g_clear_pointer(&rig->dictionary, pdncg_dictionary_free);
    if (rig->problem != problem) {
        drop_problem(rig);
        rig->problem = problem_ref(problem);
    }
    rig->threads = settings->threads;
    rig->model = model;
    g_autofree char *what = g_strdup_printf("a %zu×%zu solve with the model “%s”", model.height,
                                            model.width, model.name);
    PdncgError cause;
    return app_check_memory(pdncg_solver_bytes(&model), what, error) &&
           (build(rig, &cause) || app_fail_from(error, &cause));
}

static size_t coefficients(const Rig *rig)
{
    return pdncg_dictionary_groups(rig->dictionary) * pdncg_dictionary_group_size(rig->dictionary);
}

Iterate *rig_copy_iterate(const Rig *rig, bool with_dual)
{
    const PdncgState *state = pdncg_solver_state(rig->solver);
    const size_t duals = with_dual ? coefficients(rig) : 0;
    Iterate *iterate = iterate_new();
    iterate->row = (HistoryRow){.c = state->c, .mu = state->mu};
    iterate->bytes = problem_unknowns(rig->problem) * sizeof(double);
    iterate->x = g_memdup2(state->x, iterate->bytes);
    iterate->g = g_new(float, duals);
    iterate->dual_count = duals;
    for (size_t i = 0; i < duals; i++)
        iterate->g[i] = (float)state->g[i];
    iterate->bytes += duals * sizeof(float);
    return iterate;
}

void rig_set_iterate(const Rig *rig, const Iterate *iterate)
{
    const float *g = iterate->dual_count == coefficients(rig) ? iterate->g : NULL;
    pdncg_solver_set_iterate(rig->solver, iterate->x, g, iterate->row.c, iterate->row.mu);
}
