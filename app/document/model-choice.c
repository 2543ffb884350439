#include "app/document/model-choice.h"

#include "app/solving/solver-cache.h"

#include <math.h>

/* The sum of the coefficients' sizes; NAN if the dictionary cannot be built. */
static double penalty_of(const Problem *problem, const Settings *settings, const double *x)
{
    const PdncgDictionarySpec spec = solver_cache_model(problem, settings);
    PdncgDictionary *dictionary = pdncg_dictionary_new(&spec, NULL, NULL);
    if (!dictionary)
        return NAN;
    const size_t groups = pdncg_dictionary_groups(dictionary);
    const size_t size = pdncg_dictionary_group_size(dictionary);
    g_autofree double *y = g_try_new(double, groups *size);
    double sum = y ? 0 : NAN;
    if (y)
        pdncg_dictionary_analyse(dictionary, x, y);
    for (size_t i = 0; y && i < groups; i++)
        sum += size == 1 ? fabs(y[i]) : hypot(y[i], y[groups + i]);
    pdncg_dictionary_free(dictionary);
    return sum;
}

static double suit_c(const Workbench *workbench, const Settings *settings)
{
    const Run *shown = workbench->live->shown.run;
    const Iterate *iterate = workbench->live->shown.iterate;
    for (guint i = run_list_length(workbench->runs); i-- > 0;) {
        const Run *run = run_list_at(workbench->runs, i);
        if (g_str_equal(run->used.model, settings->model) &&
            g_str_equal(run->asked.operator_name, settings->operator_name))
            return run->used.c;
    }
    if (!iterate)
        return settings->c;
    double c = shown->used.c * penalty_of(shown->problem, &shown->used, iterate->x) /
               penalty_of(shown->problem, settings, iterate->x);
    return isnormal(c) && number_parse(number_text(c, 2).text, &c) ? c : settings->c;
}

void model_choose(Workbench *workbench, const char *model)
{
    LiveSolve *live = workbench->live;
    Settings settings = live->setup.settings;
    settings.model = model;
    settings.preconditioner = "auto";
    if (settings.c > 0 && !live->setup.c_is_chosen)
        settings_set_number(&settings, setting_find("c"), suit_c(workbench, &settings));
    live_solve_edit(live, &settings, 0);
}
