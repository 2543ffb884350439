#include "app/settings/controls.h"

static const double FIRST_KAPPA = 0.3;

static bool second_penalty_at(size_t index, Choice *choice)
{
    const PdncgDictionaryInfo *info = index ? pdncg_dictionary_info(index - 1) : NULL;
    *choice = info ? (Choice){info->name, info->title} : (Choice){"none", N_("No second penalty")};
    return info || index == 0;
}

static const Setting SECOND_PENALTY = {"second-penalty",
                                       N_("Second penalty"),
                                       N_("A second penalty, added to the first: wavelets keep the "
                                          "texture that total variation flattens."),
                                       SETTING_MODEL,
                                       SETTING_CHOICE,
                                       .default_text = "none",
                                       .choice_at = second_penalty_at,
                                       .prominence = SETTING_ADDED};
static const Setting KAPPA = {"kappa",
                              N_("κ"),
                              N_("The weight of the second penalty, relative to the first."),
                              SETTING_MODEL,
                              SETTING_REAL,
                              .default_text = "1",
                              .least = 1e-12,
                              .most = 1e12,
                              .logarithmic = true,
                              .prominence = SETTING_ALWAYS};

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

const Setting *control_find(const char *name)
{
    size_t index = 0;
    while (control_at(index) && !g_str_equal(control_at(index)->name, name))
        index++;
    return control_at(index);
}

double control_number(const Settings *settings, const Setting *control)
{
    return control == &KAPPA ? second_penalty(settings).kappa
                             : settings_get_number(settings, control);
}

char *control_text(const Settings *settings, const Setting *control)
{
    if (control == &KAPPA)
        return g_strdup(number_text(second_penalty(settings).kappa, 0).text);
    if (control != &SECOND_PENALTY)
        return settings_get_text(settings, control);
    const char *second = second_penalty(settings).name;
    return g_strdup(second ? second : SECOND_PENALTY.default_text);
}

bool control_set_text(Settings *settings, const Setting *control, const char *text, GError **error)
{
    Penalty second = second_penalty(settings);
    if (control == &SECOND_PENALTY)
        second.name = pdncg_dictionary_find(text) ? pdncg_dictionary_find(text)->name : NULL;
    else if (control != &KAPPA)
        return settings_set_text(settings, control->name, text, error);
    else if (!number_parse(text, &second.kappa) || second.kappa < KAPPA.least ||
             second.kappa > KAPPA.most)
        return app_fail(error, APP_ERROR_USAGE, _("κ must be a number above zero, not “%s”"), text);
    settings->model = model_with(settings->model, 1, second);
    return true;
}

bool control_differs(const Settings *a, const Settings *b, const Setting *control)
{
    if (control == &KAPPA)
        return second_penalty(a).kappa != second_penalty(b).kappa;
    if (control == &SECOND_PENALTY)
        return g_strcmp0(second_penalty(a).name, second_penalty(b).name) != 0;
    return settings_differ(a, b, control);
}

bool control_is_in_use(const Settings *settings, const Setting *control)
{
    g_autofree char *text = control_text(settings, control);
    return !g_str_equal(text, control->default_text);
}
