#include "app/document/control-rules.h"

#include "app/import/import.h"
#include "app/simulate/sampling.h"

static const Settings *settings_of(const LiveSolve *live)
{
    return setup_settings(live_solve_setup(live));
}

/* NULL before the first source is loaded. */
static const Problem *content_of(const LiveSolve *live)
{
    const Source *source = setup_source(live_solve_setup(live));
    return source ? source->content : NULL;
}

static const PictureInfo *picture_of(const LiveSolve *live)
{
    return content_of(live) ? content_of(live)->picture : NULL;
}

static bool has_psf(const LiveSolve *live)
{
    return picture_of(live) && picture_of(live)->psf.values;
}

static bool is_signal(const LiveSolve *live)
{
    return content_of(live) && content_of(live)->is_signal;
}

char *control_choice(const LiveSolve *live, const Setting *setting)
{
    if (setting == setting_find("blur") && !has_psf(live) &&
        g_str_equal(settings_of(live)->blur, "psf"))
        return g_strdup("none");
    return setting->is_sum ? g_strdup(control_model(live)->name)
                           : control_text(settings_of(live), setting);
}

const char *control_resolved_choice(const LiveSolve *live, const Setting *setting)
{
    const Run *run = live_solve_shown(live);
    if (!run || setting->group != SETTING_METHOD ||
        !settings_differ(&run->asked, &run->used, setting) ||
        settings_differ(&run->asked, settings_of(live), setting))
        return NULL;
    g_autofree char *used = settings_get_text(&run->used, setting);
    return g_intern_string(used);
}

const PdncgDictionaryInfo *control_model(const LiveSolve *live)
{
    return pdncg_dictionary_find(
        model_resolve(settings_of(live)->model, is_signal(live)).penalties[0].name);
}

static bool has_levels(const LiveSolve *live)
{
    const Model model = model_resolve(settings_of(live)->model, is_signal(live));
    bool has = false;
    for (size_t i = 0; i < model.count; i++)
        has |= pdncg_dictionary_find(model.penalties[i].name)->default_levels > 0;
    return has;
}

static bool has_dictionary(const LiveSolve *live)
{
    return !g_str_equal(control_model(live)->name, "itv");
}

static bool has_second_penalty(const LiveSolve *live)
{
    return model_of(settings_of(live)->model).count > 1;
}

/* Of what is solved for: an original's colour may not be kept. */
static bool has_colour(const LiveSolve *live)
{
    return live_solve_shown(live) && problem_channels(live_solve_shown(live)->problem) == 3;
}

static bool takes_bounds(const LiveSolve *live)
{
    return !live_solve_shown(live) || !problem_is_complex(live_solve_shown(live)->problem) ||
           settings_have_bounds(settings_of(live));
}

static bool takes_offset(const LiveSolve *live)
{
    return !picture_of(live) || settings_of(live)->fits_offset;
}

static bool is_first_order(const LiveSolve *live)
{
    return g_str_equal(settings_of(live)->method, "pdhg");
}

static bool is_newton(const LiveSolve *live)
{
    return !is_first_order(live);
}

static bool has_custom_stages(const LiveSolve *live)
{
    return is_newton(live) && settings_of(live)->stages.count > 0;
}

bool control_applies(const LiveSolve *live, const Setting *setting)
{
    static const struct {
        const char *name;
        bool (*applies)(const LiveSolve *live);
    } CONDITIONS[] = {{"model", has_dictionary},
                      {"kappa", has_second_penalty},
                      {"levels", has_levels},
                      {"chroma", has_colour},
                      {"min", takes_bounds},
                      {"max", takes_bounds},
                      {"offset", takes_offset},
                      {"warm-up", is_newton},
                      {"stages", has_custom_stages},
                      {"preconditioner", is_newton},
                      {"eta", is_newton},
                      {"tau1", is_newton},
                      {"tau2", is_newton},
                      {"inner-iterations", is_newton},
                      {"pdhg-step", is_first_order}};
    const Source *source = setup_source(live_solve_setup(live));
    if (setting->group == SETTING_SAMPLING)
        return source && sampling_applies(source, settings_of(live), setting);
    for (size_t i = 0; i < G_N_ELEMENTS(CONDITIONS); i++)
        if (g_str_equal(CONDITIONS[i].name, setting->name))
            return CONDITIONS[i].applies(live);
    return !setting->is_for_pictures || picture_of(live);
}

const char *control_idle_reason(const LiveSolve *live, const Setting *setting)
{
    if (setting == setting_find("continuation"))
        return is_first_order(live) ? _("PDHG has no stages") : NULL;
    if (setting != setting_find("rho"))
        return NULL;
    if (is_first_order(live))
        return _("Not used by PDHG");
    const char *resolved = control_resolved_choice(live, setting_find("preconditioner"));
    return g_str_equal(resolved ? resolved : settings_of(live)->preconditioner, "none")
               ? _("No preconditioner")
               : NULL;
}

bool control_has_choice(const LiveSolve *live, const Setting *setting, const char *choice)
{
    const bool is_second = setting == control_find("second-penalty");
    if (setting == setting_find("pattern"))
        return pattern_suits(choice, settings_of(live)->operator_name);
    if (setting == setting_find("blur"))
        return has_psf(live) || !g_str_equal(choice, "psf");
    if (!setting->is_sum && !is_second)
        return true;
    const PdncgDictionaryInfo *model = pdncg_dictionary_find(choice);
    return model && !g_str_equal(choice, is_second ? control_model(live)->name : "itv") &&
           (is_signal(live) ? model->suits_signals : model->suits_images);
}

const char *control_other_name(const LiveSolve *live, const Setting *setting)
{
    return setting == setting_find("c") && picture_of(live) ? _("Strength") : NULL;
}

const char *control_first_value(const LiveSolve *live, const Setting *setting)
{
    Choice choice;
    if (setting->type == SETTING_SWITCH)
        return "true";
    if (setting->type != SETTING_CHOICE)
        return setting == setting_find("min") ? "0" : NULL;
    if (control_has_choice(live, setting, "wavelet"))
        return "wavelet";
    for (size_t i = 0; setting->choice_at(i, &choice); i++)
        if (control_has_choice(live, setting, choice.name))
            return choice.name;
    return NULL;
}

bool control_range(const LiveSolve *live, const Setting *setting, double *least, double *most)
{
    const PdncgScale scale =
        live_solve_shown(live) ? live_solve_shown(live)->scale : (PdncgScale){0};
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
    const double asked = control_number(settings_of(live), setting);
    if (asked != 0 || !live_solve_shown(live) || g_strcmp0(setting->zero_word, "auto") != 0)
        return asked;
    return settings_get_number(&live_solve_shown(live)->used, setting);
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
