#include "app/settings/model.h"

#include "app/base/number-text.h"

#include <string.h>

static const double LEAST_KAPPA = 1e-12, MOST_KAPPA = 1e12;

static bool fail_name(const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new("auto");
    for (size_t i = 0; pdncg_dictionary_info(i); i++)
        g_string_append_printf(names, ", %s", pdncg_dictionary_info(i)->name);
    return app_fail(error, APP_ERROR_USAGE, _("model must be one of %s, not “%s”"), names->str,
                    name);
}

/* Reads one penalty and moves past it. A κ such as 1e+3 has a plus sign of its own. */
static bool parse_penalty(const char **text, Penalty *penalty, GError **error)
{
    g_autofree char *name = g_strndup(*text, strcspn(*text, ":+"));
    const PdncgDictionaryInfo *info = pdncg_dictionary_find(name);
    if (!info && strcmp(name, "auto") != 0)
        return fail_name(name, error);
    *penalty = (Penalty){info ? info->name : "auto", 1};
    *text += strlen(name);
    if (**text != ':')
        return true;
    char *end = NULL;
    penalty->kappa = g_ascii_strtod(*text + 1, &end);
    *text = end;
    return (penalty->kappa >= LEAST_KAPPA && penalty->kappa <= MOST_KAPPA &&
            (*end == '+' || !*end)) ||
           app_fail(error, APP_ERROR_USAGE,
                    _("the weight after “%s:” in the model must be a number from %s to %s"), name,
                    number_text(LEAST_KAPPA, 0).text, number_text(MOST_KAPPA, 1).text);
}

bool model_parse(const char *text, Model *model, GError **error)
{
    *model = (Model){0};
    do {
        if (model->count == MODEL_MAX_PENALTIES)
            return app_fail(error, APP_ERROR_USAGE, _("a model is a sum of at most %d penalties"),
                            MODEL_MAX_PENALTIES);
        if (!parse_penalty(&text, &model->penalties[model->count], error))
            return false;
        model->count++;
    } while (*text++ == '+');
    return true;
}

Model model_of(const char *text)
{
    Model model;
    if (!model_parse(text, &model, NULL))
        g_error("“%s” is not a model", text);
    return model;
}

Model model_resolve(const char *text, bool is_signal)
{
    Model model = model_of(text);
    for (size_t i = 0; i < model.count; i++)
        if (strcmp(model.penalties[i].name, "auto") == 0)
            model.penalties[i].name = is_signal ? "gabor" : "itv";
    return model;
}

const char *model_text(const Model *model)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < model->count; i++) {
        const Penalty *penalty = &model->penalties[i];
        g_string_append_printf(text, "%s%s", i ? "+" : "", penalty->name);
        if (penalty->kappa != 1)
            g_string_append_printf(text, ":%s", number_text(penalty->kappa, 0).text);
    }
    return g_intern_string(text->str);
}

const char *model_with(const char *text, size_t index, Penalty penalty)
{
    Model model = model_of(text);
    Penalty *place = &model.penalties[MIN(index, model.count)];
    if (penalty.name && place < model.penalties + MODEL_MAX_PENALTIES) {
        *place = (Penalty){penalty.name, CLAMP(penalty.kappa, LEAST_KAPPA, MOST_KAPPA)};
        model.count += index >= model.count;
    } else if (!penalty.name && index < model.count && model.count > 1) {
        memmove(place, place + 1, (--model.count - index) * sizeof *place);
    }
    return model_text(&model);
}

char *model_title(const char *text)
{
    const Model model = model_of(text);
    GString *title = g_string_new(NULL);
    for (size_t i = 0; i < model.count; i++) {
        const Penalty *penalty = &model.penalties[i];
        const PdncgDictionaryInfo *info = pdncg_dictionary_find(penalty->name);
        g_string_append(title, i ? " + " : "");
        if (penalty->kappa != 1)
            g_string_append_printf(title, "%s × ", number_text(penalty->kappa, 3).text);
        g_string_append(title, info ? _(info->title) : _("Automatic"));
    }
    return g_string_free(title, false);
}
