/* Settings as text. */
#include "app/settings/settings.h"

#include <math.h>
#include <string.h>

#define VALUE(type, settings, setting) G_STRUCT_MEMBER(type, (settings), (setting)->offset)

Settings settings_defaults(void)
{
    Settings settings = {0};
    for (size_t i = 0; setting_at(i); i++)
        settings_set_text(&settings, setting_at(i)->name, setting_at(i)->default_text, NULL);
    return settings;
}

void settings_set_number(Settings *settings, const Setting *setting, double value)
{
    const bool is_unset = setting->zero_word && value == setting->unset;
    const double bounded = is_unset ? value : fmin(setting->most, fmax(setting->least, value));
    if (!is_unset && setting->offset == offsetof(Settings, c))
        settings->residual = 0;
    if (!is_unset && setting->offset == offsetof(Settings, residual))
        settings->c = 0;
    if (setting->type == SETTING_REAL)
        VALUE(double, settings, setting) = bounded;
    else if (setting->type == SETTING_INTEGER)
        VALUE(int, settings, setting) = (int)lround(bounded);
    else if (setting->type == SETTING_SWITCH)
        VALUE(bool, settings, setting) = value != 0;
}

double settings_get_number(const Settings *settings, const Setting *setting)
{
    if (setting->type == SETTING_REAL)
        return VALUE(const double, settings, setting);
    if (setting->type == SETTING_INTEGER)
        return VALUE(const int, settings, setting);
    return setting->type == SETTING_SWITCH && VALUE(const bool, settings, setting);
}

bool settings_is_unset(const Settings *settings, const Setting *setting)
{
    return setting->zero_word && settings_get_number(settings, setting) == setting->unset;
}

bool settings_have_bounds(const Settings *settings)
{
    return isfinite(settings->min) || isfinite(settings->max);
}

bool settings_check(const Settings *settings, GError **error)
{
    return settings->min <= settings->max ||
           app_fail(error, APP_ERROR_USAGE, _("the minimum, %s, is above the maximum, %s"),
                    number_text(settings->min, 0).text, number_text(settings->max, 0).text);
}

static bool fail_number(const Setting *setting, const char *text, GError **error)
{
    const bool whole = setting->type == SETTING_INTEGER;
    const NumberText least = number_text(setting->least, 0), most = number_text(setting->most, 0);
    if (setting->zero_word)
        return app_fail(error, APP_ERROR_USAGE,
                        whole ? _("%s must be %s or a whole number from %s to %s, not “%s”")
                              : _("%s must be %s or a number from %s to %s, not “%s”"),
                        setting->name, setting->zero_word, least.text, most.text, text);
    return app_fail(error, APP_ERROR_USAGE,
                    whole ? _("%s must be a whole number from %s to %s, not “%s”")
                          : _("%s must be a number from %s to %s, not “%s”"),
                    setting->name, least.text, most.text, text);
}

static bool set_number_text(Settings *settings, const Setting *setting, const char *text,
                            GError **error)
{
    double value = setting->unset;
    if (g_strcmp0(text, setting->zero_word) != 0 &&
        !(number_parse(text, &value) && value >= setting->least && value <= setting->most &&
          (setting->type != SETTING_INTEGER || value == floor(value))))
        return fail_number(setting, text, error);
    settings_set_number(settings, setting, value);
    return true;
}

char *setting_list_choices(const Setting *setting)
{
    GString *names = g_string_new(NULL);
    Choice choice;
    for (size_t i = 0; setting->choice_at(i, &choice); i++)
        g_string_append_printf(names, "%s%s", i ? ", " : "", choice.name);
    return g_string_free(names, FALSE);
}

static bool set_choice(Settings *settings, const Setting *setting, const char *text, GError **error)
{
    Choice choice;
    for (size_t i = 0; setting->choice_at(i, &choice); i++) {
        if (strcmp(choice.name, text) == 0) {
            VALUE(const char *, settings, setting) = choice.name;
            return true;
        }
    }
    g_autofree char *names = setting_list_choices(setting);
    return app_fail(error, APP_ERROR_USAGE, _("%s must be one of %s, not “%s”"), setting->name,
                    names, text);
}

static bool set_sum(Settings *settings, const Setting *setting, const char *text, GError **error)
{
    Model model;
    if (!model_parse(text, &model, error))
        return false;
    VALUE(const char *, settings, setting) = model_text(&model);
    return true;
}

static bool parse_stage(const char *text, PdncgStage *stage)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", 5);
    guint64 steps = 0;
    if (g_strv_length(parts) != 4 || !number_parse(parts[0], &stage->c) ||
        !number_parse(parts[1], &stage->mu) ||
        !g_ascii_string_to_unsigned(parts[2], 10, 0, 1000000, &steps, NULL))
        return false;
    stage->steps = (int)steps;
    stage->precondition = strcmp(parts[3], "on") == 0;
    return stage->c > 0 && stage->mu > 0 && (stage->precondition || strcmp(parts[3], "off") == 0);
}

static bool set_stages(Settings *settings, const char *text, GError **error)
{
    g_auto(GStrv) stages = g_strsplit(text, ",", -1);
    Schedule schedule = {.count = g_strv_length(stages)};
    if (schedule.count > PDNCG_MAX_STAGES)
        return app_fail(error, APP_ERROR_USAGE, _("a schedule has at most %d stages"),
                        PDNCG_MAX_STAGES);
    for (size_t i = 0; i < schedule.count; i++)
        if (!parse_stage(stages[i], &schedule.stages[i]))
            return app_fail(error, APP_ERROR_USAGE,
                            _("the stage “%s” is not c:mu:steps:on|off with c and mu above 0"),
                            stages[i]);
    settings->stages = schedule;
    return true;
}

bool settings_set_text(Settings *settings, const char *name, const char *text, GError **error)
{
    const Setting *setting = setting_find(name);
    if (!setting)
        return app_fail(error, APP_ERROR_USAGE, _("there is no setting named “%s”"), name);
    if (setting->is_sum)
        return set_sum(settings, setting, text, error);
    if (setting->type == SETTING_CHOICE)
        return set_choice(settings, setting, text, error);
    if (setting->type == SETTING_STAGES)
        return set_stages(settings, text, error);
    if (setting->type == SETTING_REGION)
        return region_parse(text, &VALUE(Region, settings, setting), error);
    if (setting->type != SETTING_SWITCH)
        return set_number_text(settings, setting, text, error);
    if (strcmp(text, "true") != 0 && strcmp(text, "false") != 0)
        return app_fail(error, APP_ERROR_USAGE, _("%s must be true or false, not “%s”"), name,
                        text);
    VALUE(bool, settings, setting) = strcmp(text, "true") == 0;
    return true;
}

static char *stages_text(const Schedule *schedule)
{
    GString *text = g_string_new(NULL);
    for (const PdncgStage *stage = schedule->stages; stage < schedule->stages + schedule->count;
         stage++)
        g_string_append_printf(text, "%s%s:%s:%d:%s", text->len ? "," : "",
                               number_text(stage->c, 0).text, number_text(stage->mu, 0).text,
                               stage->steps, stage->precondition ? "on" : "off");
    return g_string_free(text, FALSE);
}

char *settings_get_text(const Settings *settings, const Setting *setting)
{
    if (setting->type == SETTING_CHOICE)
        return g_strdup(VALUE(const char *const, settings, setting));
    if (setting->type == SETTING_STAGES)
        return stages_text(&settings->stages);
    if (setting->type == SETTING_REGION)
        return region_text(VALUE(const Region, settings, setting));
    const double value = settings_get_number(settings, setting);
    if (setting->type == SETTING_SWITCH)
        return g_strdup(value != 0 ? "true" : "false");
    return g_strdup(settings_is_unset(settings, setting) ? setting->zero_word
                                                         : number_text(value, 0).text);
}

bool settings_apply(Settings *settings, const char *assignments, GError **error)
{
    g_auto(GStrv) words = g_strsplit_set(assignments, " \t\n", -1);
    Settings changed = *settings;
    for (char **word = words; *word; word++) {
        char *equals = strchr(*word, '=');
        if (!**word)
            continue;
        if (!equals)
            return app_fail(error, APP_ERROR_USAGE, _("“%s” is not name=value"), *word);
        *equals = '\0';
        if (!settings_set_text(&changed, *word, equals + 1, error))
            return false;
    }
    *settings = changed;
    return true;
}

bool settings_differ(const Settings *a, const Settings *b, const Setting *setting)
{
    if (setting->type == SETTING_CHOICE)
        return g_strcmp0(VALUE(const char *const, a, setting),
                         VALUE(const char *const, b, setting)) != 0;
    if (setting->type == SETTING_STAGES)
        return a->stages.count != b->stages.count ||
               schedule_first_difference(&a->stages, &b->stages) < a->stages.count;
    if (setting->type == SETTING_REGION)
        return !region_equal(VALUE(const Region, a, setting), VALUE(const Region, b, setting));
    return settings_get_number(a, setting) != settings_get_number(b, setting);
}

bool settings_equal_in(const Settings *a, const Settings *b, SettingGroup group)
{
    for (size_t i = 0; setting_at(i); i++)
        if (setting_at(i)->group == group && settings_differ(a, b, setting_at(i)))
            return false;
    return true;
}

bool settings_equal(const Settings *a, const Settings *b)
{
    return settings_equal_in(a, b, SETTING_SAMPLING) && settings_equal_in(a, b, SETTING_MODEL) &&
           settings_equal_in(a, b, SETTING_METHOD);
}

const char *setting_choice_title(const Setting *setting, const char *name)
{
    Choice choice;
    for (size_t i = 0; setting->choice_at(i, &choice); i++)
        if (strcmp(choice.name, name) == 0)
            return _(choice.title);
    return name;
}

/* For a value that is not a number; otherwise NULL. */
static char *value_in_words(const Settings *settings, const Setting *setting)
{
    if (setting->is_sum)
        return model_title(VALUE(const char *const, settings, setting));
    if (setting->type == SETTING_CHOICE)
        return g_strdup(setting_choice_title(setting, VALUE(const char *const, settings, setting)));
    if (setting->type == SETTING_REGION)
        return settings->region.width ? settings_get_text(settings, setting) : g_strdup(_("all"));
    if (setting->type == SETTING_SWITCH)
        return g_strdup(VALUE(const bool, settings, setting) ? _("on") : _("off"));
    return settings_is_unset(settings, setting) ? g_strdup(_(setting->zero_word)) : NULL;
}

char *settings_describe(const Settings *settings, const Setting *setting)
{
    g_autofree char *words = value_in_words(settings, setting);
    const NumberText number =
        number_text(settings_get_number(settings, setting), setting->type == SETTING_REAL ? 3 : 0);
    const size_t stages = settings->stages.count;
    if (setting->type == SETTING_STAGES)
        return g_strdup_printf(ngettext("%zu stage", "%zu stages", stages), stages);
    if (setting->is_sum)
        return g_steal_pointer(&words);
    if (words)
        return g_strdup_printf(_("%s: %s"), _(setting->label), words);
    return g_strjoin(" ", _(setting->label), "=", number.text, setting->unit, NULL);
}

char *settings_describe_change(const Settings *settings, const Settings *before)
{
    GString *text = g_string_new(NULL);
    for (size_t i = 0; setting_at(i); i++) {
        if (!settings_differ(settings, before, setting_at(i)))
            continue;
        g_autofree char *words = settings_describe(settings, setting_at(i));
        g_string_append_printf(text, "%s%s", text->len ? ", " : "", words);
    }
    return g_string_free(text, FALSE);
}

static void append_word(GString *line, const char *word)
{
    const bool plain =
        *word && !word[strspn(word, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-+_./:,=")];
    g_autofree char *quoted = plain ? g_strdup(word) : g_shell_quote(word);
    g_string_append_printf(line, " %s", quoted);
}

char *settings_command(const Settings *settings, const char *const *arguments, bool sampled,
                       const char *output)
{
    Settings defaults = settings_defaults();
    /* Beside a c it has no effect, and the command refuses the two together. */
    if (settings->c != 0)
        defaults.residual = settings->residual;
    /* An example brings settings of its own, so even a default must be spelt out to undo them. */
    const bool example = g_strv_contains(arguments, "--example");
    GString *line = g_string_new("pdncg solve");
    for (const char *const *argument = arguments; *argument; argument++)
        append_word(line, *argument);
    if (example)
        append_word(line, "--defaults");
    for (size_t i = 0; setting_at(i); i++) {
        const Setting *setting = setting_at(i);
        const bool applies = setting->type == SETTING_STAGES
                                 ? strcmp(settings->continuation, "custom") == 0
                                 : sampled || setting->is_for_pictures || setting->is_for_scans ||
                                       setting->group != SETTING_SAMPLING;
        if (!applies || !settings_differ(settings, &defaults, setting))
            continue;
        g_autofree char *value = settings_get_text(settings, setting);
        g_string_append_printf(line, " --%s", setting->name);
        if (setting->type != SETTING_SWITCH)
            append_word(line, value);
    }
    append_word(line, "-o");
    append_word(line, output);
    return g_string_free(line, FALSE);
}
