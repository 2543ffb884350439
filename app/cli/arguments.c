/* From the words of a command line to settings and a source. */
#include "app/cli/flags.h"

#include "app/base/output.h"
#include "app/simulate/examples.h"
#include "app/simulate/sampling.h"

#include <string.h>

static bool apply_settings(Arguments *arguments, const Given *given, GError **error)
{
    const Example *example = arguments->example ? example_find(arguments->example, error) : NULL;
    if (arguments->example && !example)
        return false;
    Settings *settings = &arguments->settings;
    *settings = example && !arguments->defaults ? example_settings(example) : settings_defaults();
    const char *continuation = NULL;
    int ways_to_c = 0;
    for (size_t i = 0; setting_at(i); i++) {
        const Setting *setting = setting_at(i);
        const char *text = given[i].on ? "true" : given[i].text;
        if (text && !settings_set_text(settings, setting->name, text, error))
            return false;
        if (text && setting->group == SETTING_SAMPLING && strcmp(setting->name, "seed") != 0)
            arguments->sampling_given |= G_GUINT64_CONSTANT(1) << i;
        ways_to_c += text && !settings_is_unset(settings, setting) &&
                     (setting == setting_find("c") || setting == setting_find("residual"));
        if (strcmp(setting->name, "continuation") == 0)
            continuation = text;
        /* Giving stages is asking for them. */
        if (text && setting->type == SETTING_STAGES && !continuation)
            settings->continuation = "custom";
    }
    if (ways_to_c > 1)
        return app_fail(error, APP_ERROR_USAGE,
                        _("--residual chooses c, so give only one of the two"));
    return settings_check(settings, error);
}

static bool take_operand(Arguments *arguments, const Command *command, GError **error)
{
    char **operand = arguments->words + 1;
    if (g_strcmp0(*operand, "--") == 0)
        operand++;
    if (operand[0] && operand[1])
        return app_fail(error, APP_ERROR_USAGE,
                        _("“pdncg %s” takes one input, so “%s” is one too many"), command->name,
                        operand[1]);
    if (command->restores && arguments->import.as && !g_str_equal(arguments->import.as, "picture"))
        return app_fail(error, APP_ERROR_USAGE,
                        _("“pdncg restore” takes its input as a picture; for another --as, use "
                          "“pdncg solve”"));
    if (command->restores)
        replace_text(&arguments->import.as, g_strdup("picture"));
    if (command == &example_command)
        arguments->example = g_strdup(*operand);
    else
        arguments->input = *operand;
    return true;
}

bool arguments_check_output(const Arguments *arguments, const char *path, GError **error)
{
    const char *const outputs[] = {arguments->output, arguments->report, arguments->project};
    g_autofree char *name = g_filename_display_name(path);
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
        if (outputs[i] && outputs[i] != path && output_would_replace(path, outputs[i]))
            return app_fail(
                error, APP_ERROR_USAGE,
                _("%s is named twice, and writing it would lose data; choose another name"), name);
    return true;
}

bool arguments_check_outputs(const Arguments *arguments, GError **error)
{
    const char *const outputs[] = {arguments->output, arguments->report, arguments->project};
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
        if (outputs[i] && !arguments_check_output(arguments, outputs[i], error))
            return false;
    if (arguments->output && is_an_input(arguments->output))
        return output_check_path(arguments->output, error);
    return (!arguments->report || output_check_path(arguments->report, error)) &&
           (!arguments->project || output_check_path(arguments->project, error));
}

bool arguments_parse(Arguments *arguments, const Command *command, char **argv, GError **error)
{
    g_auto(Flags) flags = flags_of(command, arguments);
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_help_enabled(context, false);
    g_option_context_add_main_entries(context, (const GOptionEntry *)flags.entries->data, NULL);
    arguments->words = g_strdupv(argv);
    arguments->takes_volumes = command->takes & TAKES_VOLUMES;
    g_autoptr(GError) cause = NULL;
    if (!g_option_context_parse_strv(context, &arguments->words, &cause))
        return app_fail(error, APP_ERROR_USAGE, _("%s; try “pdncg %s --help”"), cause->message,
                        command->name);
    if (arguments->help)
        flags_print_help(&flags, command);
    return arguments->help || (take_operand(arguments, command, error) &&
                               apply_settings(arguments, flags.given, error) &&
                               arguments_check_outputs(arguments, error));
}

void arguments_clear(Arguments *arguments)
{
    g_free(arguments->example);
    g_free(arguments->output);
    g_free(arguments->report);
    g_free(arguments->project);
    g_free(arguments->reference);
    g_free(arguments->stop_error);
    g_strfreev(arguments->words);
    import_options_clear(&arguments->import);
}

bool arguments_need_output(const Arguments *arguments, GError **error)
{
    return arguments->output || app_fail(error, APP_ERROR_USAGE, _("say where to write, with -o"));
}

static Source *open_source(const Arguments *arguments, Importer *importer, GError **error)
{
    if (!arguments->example)
        return import_options_check(&arguments->import, arguments->input, error)
                   ? importer_open(importer, arguments->input, &arguments->import, NULL, NULL,
                                   error)
                   : NULL;
    g_auto(GStrv) import = import_options_arguments(&arguments->import, arguments->input);
    if (!*import)
        return example_source(example_find(arguments->example, NULL), error);
    app_fail(error, APP_ERROR_USAGE, _("--example takes the place of a file and the import flags"));
    return NULL;
}

static bool check_sampling(const Arguments *arguments, const Source *source, GError **error)
{
    const Settings *settings = &arguments->settings;
    for (size_t i = 0; arguments->sampling_given >> i; i++) {
        const Setting *setting = setting_at(i);
        if (!(arguments->sampling_given >> i & 1) || sampling_applies(source, settings, setting))
            continue;
        if (source->content->picture)
            return app_fail(error, APP_ERROR_USAGE,
                            setting->is_for_pictures
                                ? _("--%s does not apply to this --blur")
                                : _("--%s does not apply to a picture that is being restored"),
                            setting->name);
        if (setting->is_for_pictures)
            return app_fail(error, APP_ERROR_USAGE,
                            _("--%s is for a picture that is being restored; use “pdncg restore”"),
                            setting->name);
        if (setting->is_for_scans)
            return app_fail(error, APP_ERROR_USAGE, _("--%s is for a CT scan"), setting->name);
        if (!source->measured)
            continue;
        return app_fail(
            error, APP_ERROR_USAGE,
            sampling_applies(source, settings, setting_find("pattern"))
                ? _("%s is a complete scan; thin it with --pattern and --ratio together, as in "
                    "--pattern cartesian --ratio 0.25, and no other sampling flag")
            : arguments->example
                ? _("%s is already measured, so the sampling flags do not apply")
                : _("%s is already measured, so the sampling flags do not apply; --keep takes "
                    "a share of its readings"),
            source->title);
    }
    return true;
}

Source *arguments_open(const Arguments *arguments, Importer *importer, GError **error)
{
    g_autoptr(Source) source = open_source(arguments, importer, error);
    if (source && source->slices.is_range && !arguments->takes_volumes) {
        app_fail(error, APP_ERROR_USAGE,
                 _("“pdncg %s” takes one slice at a time; name it with --slice K"),
                 arguments->words[0]);
        return NULL;
    }
    return source && check_sampling(arguments, source, error) &&
                   arguments_check_outputs(arguments, error)
               ? g_steal_pointer(&source)
               : NULL;
}

Source *arguments_source(const Arguments *arguments, GError **error)
{
    g_autoptr(Importer) importer = importer_new();
    return arguments_open(arguments, importer, error);
}

Problem *arguments_problem(const Arguments *arguments, const Source *source, GError **error)
{
    Problem *problem = source_problem(source, &arguments->settings, error);
    if (problem && arguments->input && !arguments->import.as && !source->measured &&
        !problem->is_signal)
        notice(problem->notices, _("The picture was sampled as a clean original. To mend the "
                                   "picture itself, use “pdncg restore”."));
    if (problem && !arguments->quiet)
        terminal_note(problem->notices);
    return problem;
}
