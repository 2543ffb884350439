/* The flags that commands share. Those for settings come from the settings table. */
#include "app/cli/cli.h"

#include "app/problem/examples.h"

#include <string.h>

typedef struct {
    char *text;
    gboolean on;
} Given;

static char *help_for(const Setting *setting)
{
    if (setting->type == SETTING_SWITCH || setting->type == SETTING_STAGES)
        return g_strdup(setting->help);
    g_autofree char *choices =
        setting->type == SETTING_CHOICE ? setting_list_choices(setting) : NULL;
    return g_strdup_printf("%s%s%s [%s]", setting->help, choices ? " One of: " : "",
                           choices ? choices : "", setting->default_text);
}

static size_t count_settings(void)
{
    size_t count = 0;
    while (setting_at(count))
        count++;
    return count;
}

static void add_setting_flags(GOptionContext *context, Takes takes, Given *given, GPtrArray *helps)
{
    static const char *const PLACEHOLDERS[] = {[SETTING_REAL] = "NUMBER",
                                               [SETTING_INTEGER] = "N",
                                               [SETTING_CHOICE] = "NAME",
                                               [SETTING_STAGES] = "LIST"};
    for (size_t i = 0; setting_at(i); i++) {
        const Setting *setting = setting_at(i);
        const bool is_switch = setting->type == SETTING_SWITCH;
        if (!(takes & (setting->group == SETTING_SAMPLING ? TAKES_SAMPLING : TAKES_SOLVING)))
            continue;
        char *help = help_for(setting);
        g_ptr_array_add(helps, help);
        const GOptionEntry entries[] = {
            {setting->name, 0, 0, is_switch ? G_OPTION_ARG_NONE : G_OPTION_ARG_STRING,
             is_switch ? (void *)&given[i].on : (void *)&given[i].text, help,
             PLACEHOLDERS[setting->type]},
            {0},
        };
        g_option_context_add_main_entries(context, entries, NULL);
    }
}

static void add_common_flags(GOptionContext *context, Takes takes, Arguments *arguments)
{
    const GOptionEntry output[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &arguments->output,
         "Where to write; the ending picks the format.", "OUT"},
        {"quiet", 'q', 0, G_OPTION_ARG_NONE, &arguments->quiet, "Print only warnings and errors.",
         NULL},
        {0},
    };
    const GOptionEntry example[] = {
        {"example", 0, 0, G_OPTION_ARG_STRING, &arguments->example,
         "Use an example, with its settings, in place of a file.", "NAME"},
        {"defaults", 0, 0, G_OPTION_ARG_NONE, &arguments->defaults,
         "Ignore the example’s settings.", NULL},
        {0},
    };
    if (takes & TAKES_OUTPUT)
        g_option_context_add_main_entries(context, output, NULL);
    if (takes & TAKES_RECORDS)
        g_option_context_add_main_entries(context, RECORD_FLAGS, NULL);
    if ((takes & TAKES_IMPORT) && (takes & TAKES_SAMPLING))
        g_option_context_add_main_entries(context, example, NULL);
    if (takes & TAKES_IMPORT)
        g_option_context_add_group(context, import_options_group(&arguments->import));
}

static bool apply_settings(Arguments *arguments, const Given *given, GError **error)
{
    const Example *example = arguments->example ? example_find(arguments->example, error) : NULL;
    if (arguments->example && !example)
        return false;
    Settings *settings = &arguments->settings;
    *settings = example && !arguments->defaults ? example_settings(example) : settings_defaults();
    const char *continuation = NULL;
    for (size_t i = 0; setting_at(i); i++) {
        const Setting *setting = setting_at(i);
        const char *text = given[i].on ? "true" : given[i].text;
        if (text && !settings_set_text(settings, setting->name, text, error))
            return false;
        arguments->sampling_given |=
            text && setting->group == SETTING_SAMPLING && strcmp(setting->name, "seed") != 0;
        if (strcmp(setting->name, "continuation") == 0)
            continuation = text;
        /* Giving stages is asking for them. */
        if (text && setting->type == SETTING_STAGES && !continuation)
            settings->continuation = "custom";
    }
    return true;
}

static bool take_operand(Arguments *arguments, const Command *command, GError **error)
{
    char **operand = arguments->words + 1;
    if (g_strcmp0(*operand, "--") == 0)
        operand++;
    if (operand[0] && operand[1])
        return app_fail(error, APP_ERROR_USAGE,
                        "“pdncg %s” takes one input, so “%s” is one too many", command->name,
                        operand[1]);
    if (command == &example_command)
        arguments->example = g_strdup(*operand);
    else
        arguments->input = *operand;
    return true;
}

bool arguments_parse(Arguments *arguments, const Command *command, char **argv, GError **error)
{
    const size_t count = count_settings();
    g_autofree Given *given = g_new0(Given, count);
    g_autoptr(GPtrArray) helps = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GOptionContext) context = g_option_context_new(command->operands);
    g_autofree char *name = g_strconcat("pdncg ", command->name, NULL);
    g_set_prgname(name);
    g_option_context_set_summary(context, command->summary);
    if (command->flags)
        g_option_context_add_main_entries(context, command->flags, NULL);
    add_common_flags(context, command->takes, arguments);
    add_setting_flags(context, command->takes, given, helps);
    arguments->words = g_strdupv(argv);
    /* GLib's own --help would hide the import flags. */
    for (char **word = arguments->words; *word; word++) {
        if ((command->takes & TAKES_IMPORT) &&
            (strcmp(*word, "--help") == 0 || strcmp(*word, "-h") == 0)) {
            g_free(*word);
            *word = g_strdup("--help-all");
        }
    }
    const bool parsed = g_option_context_parse_strv(context, &arguments->words, error) &&
                        take_operand(arguments, command, error) &&
                        apply_settings(arguments, given, error);
    for (size_t i = 0; i < count; i++)
        g_free(given[i].text);
    return parsed;
}

void arguments_clear(Arguments *arguments)
{
    g_free(arguments->example);
    g_free(arguments->output);
    g_strfreev(arguments->words);
    import_options_clear(&arguments->import);
}

bool arguments_need_output(const Arguments *arguments, GError **error)
{
    return arguments->output || app_fail(error, APP_ERROR_USAGE, "say where to write, with -o");
}

Source *arguments_source(const Arguments *arguments, GError **error)
{
    if (arguments->example && arguments->input) {
        app_fail(error, APP_ERROR_USAGE, "give a file or --example, not both");
        return NULL;
    }
    if (arguments->example)
        return example_source(example_find(arguments->example, NULL), error);
    g_autoptr(Source) source = import_options_check(&arguments->import, arguments->input, error)
                                   ? source_open(arguments->input, &arguments->import, NULL, error)
                                   : NULL;
    if (source && source->measured && arguments->sampling_given) {
        app_fail(error, APP_ERROR_USAGE,
                 "%s is already measured, so the sampling flags do not apply; --keep takes a share "
                 "of its readings",
                 source->title);
        return NULL;
    }
    return g_steal_pointer(&source);
}

Problem *arguments_problem(const Arguments *arguments, const Source *source, GError **error)
{
    Problem *problem = source_problem(source, &arguments->settings, error);
    if (problem && !arguments->quiet)
        terminal_say("note", problem->notices);
    return problem;
}
