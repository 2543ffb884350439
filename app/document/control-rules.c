#include "app/document/control-rules.h"

#include "app/solving/solver-cache.h"

const PdncgDictionaryInfo *control_model(const LiveSolve *live)
{
    const Problem kind = {.is_signal = live->setup.source && live->setup.source->content->is_signal};
    return pdncg_dictionary_find(solver_cache_model(&kind, &live->setup.settings).name);
}

static bool is_one_of(const Setting *setting, const char *const *names)
{
    return g_strv_contains(names, setting->name);
}

static bool sampling_is_shown(const LiveSolve *live, const Setting *setting)
{
    if (!live->setup.source || live->setup.source->measured)
        return false;
    if (g_str_equal(setting->name, "size"))
        return !live->setup.source->content->is_signal;
    return pdncg_operator_find(live->setup.settings.operator_name)->entries !=
               PDNCG_ENTRIES_KERNEL ||
           !is_one_of(setting, (const char *[]){"pattern", "ratio", "scramble", "drop-mean", NULL});
}

bool control_is_shown(const LiveSolve *live, const Setting *setting)
{
    static const char *const NEWTON_ONLY[] = {"rho",  "continuation", "preconditioner",   "eta",
                                              "tau1", "tau2",         "inner-iterations", NULL};
    if (setting->group == SETTING_SAMPLING)
        return sampling_is_shown(live, setting);
    if (g_str_equal(setting->name, "model"))
        return !g_str_equal(control_model(live)->name, "itv");
    if (g_str_equal(setting->name, "levels"))
        return control_model(live)->default_levels > 0;
    if (g_str_equal(live->setup.settings.method, "pdhg"))
        return !is_one_of(setting, NEWTON_ONLY);
    return !g_str_equal(setting->name, "pdhg-step");
}

bool control_has_choice(const LiveSolve *live, const Setting *setting, const char *choice)
{
    if (g_str_equal(setting->name, "pattern"))
        return pattern_suits(choice, live->setup.settings.operator_name);
    if (!g_str_equal(setting->name, "model"))
        return true;
    const PdncgDictionaryInfo *model = pdncg_dictionary_find(choice);
    const bool is_signal = live->setup.source && live->setup.source->content->is_signal;
    return model && !g_str_equal(choice, "itv") &&
           (is_signal ? model->suits_signals : model->suits_images);
}

bool control_range(const LiveSolve *live, const Setting *setting, double *least, double *most)
{
    const PdncgScale scale = live->shown.run ? live->shown.run->scale : (PdncgScale){0};
    const double range = scale.range > 0 ? scale.range : 1, gain = scale.gain > 0 ? scale.gain : 1;
    const struct {
        const char *name;
        double least, most;
    } ranges[] = {{"c", 1e-5 * range * gain, 2 * range * gain},
                  {"mu", 1e-8 * range, range},
                  {"rho", 1e-3, 1e2},
                  {"ratio", 0.02, 1},
                  {"noise-psnr", 10, 60}};
    for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++) {
        if (g_str_equal(ranges[i].name, setting->name)) {
            *least = ranges[i].least;
            *most = ranges[i].most;
            return true;
        }
    }
    return false;
}

double control_value(const LiveSolve *live, const Setting *setting)
{
    const double asked = settings_get_number(&live->setup.settings, setting);
    if (asked != 0 || !live->shown.run || g_strcmp0(setting->zero_word, "auto") != 0)
        return asked;
    return settings_get_number(&live->shown.run->used, setting);
}
