#include "app/document/control-rules.h"

#include "app/import/import.h"
#include "app/simulate/sampling.h"

static const double FIRST_KAPPA = 0.3;

static bool second_penalty_at(size_t index, Choice *choice)
{
    const PdncgDictionaryInfo *info = index ? pdncg_dictionary_info(index - 1) : NULL;
    *choice = info ? (Choice){info->name, info->title} : (Choice){"none", N_("No second penalty")};
    return info || index == 0;
}

static const Setting SECOND_PENALTY = {"second-penalty",
                                       N_("Plus"),
                                       N_("A second penalty, added to the first: wavelets keep the "
                                          "texture that total variation flattens."),
                                       SETTING_MODEL,
                                       SETTING_CHOICE,
                                       .default_text = "none",
                                       .choice_at = second_penalty_at};
static const Setting KAPPA = {
    "kappa",        N_("κ"),      N_("The weight of the second penalty, relative to the first."),
    SETTING_MODEL,  SETTING_REAL, .default_text = "1",
    .least = 1e-12, .most = 1e12, .logarithmic = true};

const Setting *control_at(size_t index)
{
    const size_t before = (size_t)(setting_find("c") - setting_at(0));
    if (index < before || index > before + 1)
        return setting_at(index < before ? index : index - 2);
    return index == before ? &SECOND_PENALTY : &KAPPA;
}

/* With a NULL name if there is none. */
static Penalty second_penalty(const Settings *settings)
{
    const Model model = model_of(settings->model);
    return model.count > 1 ? model.penalties[1] : (Penalty){NULL, FIRST_KAPPA};
}

double control_number(const LiveSolve *live, const Setting *setting)
{
    return setting == &KAPPA ? second_penalty(&live->setup.settings).kappa
                             : settings_get_number(&live->setup.settings, setting);
}

static const PictureInfo *picture_of(const LiveSolve *live)
{
    return live->setup.source ? live->setup.source->content->picture : NULL;
}

static bool has_psf(const LiveSolve *live)
{
    return picture_of(live) && picture_of(live)->psf.values;
}

char *control_choice(const LiveSolve *live, const Setting *setting)
{
    const char *second = second_penalty(&live->setup.settings).name;
    if (setting == &SECOND_PENALTY)
        return g_strdup(second ? second : "none");
    if (g_str_equal(setting->name, "blur") && !has_psf(live) &&
        g_str_equal(live->setup.settings.blur, "psf"))
        return g_strdup("none");
    return setting->is_sum ? g_strdup(control_model(live)->name)
                           : settings_get_text(&live->setup.settings, setting);
}

bool control_set_text(Settings *settings, const Setting *setting, const char *text, GError **error)
{
    Penalty second = second_penalty(settings);
    if (setting == &SECOND_PENALTY)
        second.name = pdncg_dictionary_find(text) ? pdncg_dictionary_find(text)->name : NULL;
    else if (setting != &KAPPA)
        return settings_set_text(settings, setting->name, text, error);
    else if (!number_parse(text, &second.kappa) || second.kappa < KAPPA.least ||
             second.kappa > KAPPA.most)
        return app_fail(error, APP_ERROR_USAGE, _("κ must be a number above zero, not “%s”"), text);
    settings->model = model_with(settings->model, 1, second);
    return true;
}

const PdncgDictionaryInfo *control_model(const LiveSolve *live)
{
    const bool is_signal = live->setup.source && live->setup.source->content->is_signal;
    return pdncg_dictionary_find(
        model_resolve(live->setup.settings.model, is_signal).penalties[0].name);
}

static bool has_levels(const LiveSolve *live)
{
    const char *second = second_penalty(&live->setup.settings).name;
    const PdncgDictionaryInfo *info = second ? pdncg_dictionary_find(second) : NULL;
    return control_model(live)->default_levels > 0 || (info && info->default_levels > 0);
}

/* What is solved for: an original's colour may not be kept. */
static const Problem *unknown_of(const LiveSolve *live)
{
    return live->shown.run ? live->shown.run->problem : NULL;
}

static bool is_one_of(const Setting *setting, const char *const *names)
{
    return g_strv_contains(names, setting->name);
}

bool control_is_shown(const LiveSolve *live, const Setting *setting)
{
    static const char *const NEWTON_ONLY[] = {"rho",  "continuation", "preconditioner",   "eta",
                                              "tau1", "tau2",         "inner-iterations", "warm-up",
                                              NULL};
    if (setting->group == SETTING_SAMPLING)
        return live->setup.source &&
               sampling_applies(live->setup.source, &live->setup.settings, setting);
    if (setting->is_for_pictures)
        return picture_of(live) != NULL;
    if (g_str_equal(setting->name, "offset") && picture_of(live))
        return live->setup.settings.fits_offset;
    if (setting->is_sum)
        return !g_str_equal(control_model(live)->name, "itv");
    if (setting == &KAPPA)
        return second_penalty(&live->setup.settings).name != NULL;
    if (g_str_equal(setting->name, "levels"))
        return has_levels(live);
    if (g_str_equal(setting->name, "chroma"))
        return unknown_of(live) && problem_channels(unknown_of(live)) == 3;
    if (is_one_of(setting, (const char *[]){"min", "max", NULL}))
        return !unknown_of(live) || !problem_is_complex(unknown_of(live)) ||
               !settings_is_unset(&live->setup.settings, setting);
    if (g_str_equal(live->setup.settings.method, "pdhg"))
        return !is_one_of(setting, NEWTON_ONLY);
    return !g_str_equal(setting->name, "pdhg-step");
}

bool control_has_choice(const LiveSolve *live, const Setting *setting, const char *choice)
{
    if (g_str_equal(setting->name, "pattern"))
        return pattern_suits(choice, live->setup.settings.operator_name);
    if (g_str_equal(setting->name, "blur"))
        return has_psf(live) || !g_str_equal(choice, "psf");
    if (!setting->is_sum && setting != &SECOND_PENALTY)
        return true;
    const PdncgDictionaryInfo *model = pdncg_dictionary_find(choice);
    if (!model)
        return setting == &SECOND_PENALTY;
    const bool is_signal = live->setup.source && live->setup.source->content->is_signal;
    return !g_str_equal(choice, setting->is_sum ? "itv" : control_model(live)->name) &&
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
                  {"rho", picture_of(live) ? 1e-7 : 1e-3, 1e2},
                  {"kappa", 0.01, 10},
                  {"chroma", 0.25, 8},
                  {"blur-size", 0.5, 50},
                  {"blur-angle", -90, 90},
                  {"axis-shift", -10, 10},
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
    const double asked = control_number(live, setting);
    if (asked != 0 || !live->shown.run || g_strcmp0(setting->zero_word, "auto") != 0)
        return asked;
    return settings_get_number(&live->shown.run->used, setting);
}

static gboolean append_label(const GMatchInfo *match, GString *result, void *data G_GNUC_UNUSED)
{
    g_autofree char *name = g_match_info_fetch(match, 1);
    g_autofree char *whole = g_match_info_fetch(match, 0);
    const char *label = setting_find(name) ? setting_find(name)->label : NULL;
    for (size_t i = 0; !label && import_flag_at(i); i++)
        if (g_str_equal(import_flag_at(i)->name, name))
            label = import_flag_at(i)->label;
    if (label)
        g_string_append_printf(result, _("“%s”"), _(label));
    else
        g_string_append(result, whole);
    return FALSE;
}

char *flags_as_labels(const char *message)
{
    g_autoptr(GRegex) flag =
        g_regex_new("(?<![\\w-])--([a-z][a-z0-9-]*)( FILE:VARIABLE| HxW)?", 0, 0, NULL);
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    return g_regex_replace_eval(flag, valid, -1, 0, 0, append_label, NULL, NULL);
}

bool source_has_file(const Source *source)
{
    return source->arguments && source->arguments[0] && g_path_is_absolute(source->arguments[0]);
}
