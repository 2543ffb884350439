/* The flags of a command, and its help. Those for settings and import come from their tables. */
#include "app/cli/flags.h"

#include <string.h>

enum {
    HELP_COLUMNS = 80,
    HELP_INDENT = 6
};

static void add(Flags *flags, const char *heading, const GOptionEntry *entries)
{
    for (; entries && entries->long_name; entries++) {
        g_array_append_val(flags->entries, *entries);
        g_ptr_array_add(flags->headings, (char *)heading);
    }
}

static const char *keep(Flags *flags, char *text)
{
    g_ptr_array_add(flags->texts, text);
    return text;
}

static char *placeholder_for(const Setting *setting)
{
    if (setting->type == SETTING_SWITCH)
        return NULL;
    if (setting->type == SETTING_STAGES)
        return g_strdup("LIST");
    if (setting->type == SETTING_REGION)
        return g_strdup("X,Y,W,H|all");
    if (setting->type != SETTING_CHOICE)
        return g_strjoin("|", setting->type == SETTING_REAL ? "NUMBER" : "N", setting->zero_word,
                         NULL);
    GString *names = g_string_new(NULL);
    Choice choice;
    for (size_t i = 0; setting->choice_at(i, &choice); i++)
        g_string_append_printf(names, "%s%s", i ? "|" : "", choice.name);
    return g_string_free(names, false);
}

static void add_settings(Flags *flags, const Command *command)
{
    static const char *const HEADINGS[] = {[SETTING_SAMPLING] = N_("Sampling"),
                                           [SETTING_MODEL] = N_("Model"),
                                           [SETTING_METHOD] = N_("Method")};
    for (size_t i = 0; setting_at(i); i++) {
        const Setting *setting = setting_at(i);
        const bool samples = setting->group == SETTING_SAMPLING;
        if (!(command->takes & (samples ? TAKES_SAMPLING : TAKES_SOLVING)) ||
            (command->restores && samples && !setting->is_for_pictures))
            continue;
        GOptionEntry entry = {setting->name,
                              0,
                              0,
                              G_OPTION_ARG_STRING,
                              &flags->given[i].text,
                              setting->help,
                              keep(flags, placeholder_for(setting))};
        if (setting->type == SETTING_SWITCH) {
            entry.arg = G_OPTION_ARG_NONE;
            entry.arg_data = &flags->given[i].on;
        } else if (*setting->default_text) {
            entry.description = keep(flags, g_strdup_printf(_("%s Default: %s."), _(setting->help),
                                                            setting->default_text));
        }
        add(flags, samples && setting->is_for_pictures ? N_("Restoring") : HEADINGS[setting->group],
            (const GOptionEntry[]){entry, {0}});
    }
}

static void add_general(Flags *flags, Takes takes, Arguments *arguments)
{
    const struct {
        Takes needs;
        GOptionEntry entry;
    } general[] = {
        {TAKES_OUTPUT,
         {"output", 'o', 0, G_OPTION_ARG_FILENAME, &arguments->output,
          N_("Where to write. A result’s ending picks its format."), "OUT"}},
        {TAKES_REPORT,
         {"report", 0, 0, G_OPTION_ARG_FILENAME, &arguments->report,
          N_("Write the outcome and the history as JSON."), "FILE"}},
        {TAKES_RECORDS,
         {"project", 0, 0, G_OPTION_ARG_FILENAME, &arguments->project,
          N_("Write a project for the window or for “pdncg replay”."), "FILE"}},
        {TAKES_RECORDS,
         {"reference", 0, 0, G_OPTION_ARG_FILENAME, &arguments->reference,
          N_("Add the relative error against this array to each history row."), "FILE[:VARIABLE]"}},
        {TAKES_RECORDS,
         {"stop-error", 0, 0, G_OPTION_ARG_STRING, &arguments->stop_error,
          N_("Stop once the error against the reference is this or less, and not before."),
          "NUMBER"}},
        {TAKES_IMPORT | TAKES_SAMPLING,
         {"example", 0, 0, G_OPTION_ARG_STRING, &arguments->example,
          N_("Use an example, with its settings, in place of a file."), "NAME"}},
        {TAKES_IMPORT | TAKES_SAMPLING,
         {"defaults", 0, 0, G_OPTION_ARG_NONE, &arguments->defaults,
          N_("Ignore the example’s settings."), NULL}},
        {TAKES_OUTPUT,
         {"quiet", 'q', 0, G_OPTION_ARG_NONE, &arguments->quiet,
          N_("Print only warnings and errors."), NULL}},
        {0, {"help", 'h', 0, G_OPTION_ARG_NONE, &arguments->help, N_("List the flags."), NULL}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(general); i++)
        if ((takes & general[i].needs) == general[i].needs)
            add(flags, N_("General"), (const GOptionEntry[]){general[i].entry, {0}});
}

Flags flags_of(const Command *command, Arguments *arguments)
{
    size_t settings = 0;
    while (setting_at(settings))
        settings++;
    Flags flags = {g_array_new(true, true, sizeof(GOptionEntry)), g_ptr_array_new(),
                   g_ptr_array_new_with_free_func(g_free), g_new0(Given, settings)};
    add(&flags, N_("This command"), command->flags);
    add_general(&flags, command->takes, arguments);
    add_settings(&flags, command);
    g_autofree GOptionEntry *import =
        command->takes & TAKES_IMPORT ? import_options_entries(&arguments->import) : NULL;
    add(&flags, N_("Import"), import);
    return flags;
}

void flags_clear(Flags *flags)
{
    for (size_t i = 0; setting_at(i); i++)
        g_free(flags->given[i].text);
    g_free(flags->given);
    g_ptr_array_unref(flags->texts);
    g_ptr_array_unref(flags->headings);
    g_array_unref(flags->entries);
}

static void print_wrapped(const char *text)
{
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    long column = HELP_COLUMNS;
    for (char **word = words; *word; word++) {
        const long width = 1 + g_utf8_strlen(*word, -1);
        if (column + width > HELP_COLUMNS) {
            column = HELP_INDENT - 1;
            g_print("\n%*s", (int)column, "");
        }
        g_print(" %s", *word);
        column += width;
    }
    g_print("\n");
}

/* Choices that do not fit go on in a line that begins with a bar. */
static void print_flag(const GOptionEntry *entry)
{
    g_autoptr(GString) line = g_string_new("  ");
    if (entry->short_name)
        g_string_append_printf(line, "-%c, ", entry->short_name);
    g_string_append_printf(line, "--%s", entry->long_name);
    g_auto(GStrv) choices =
        g_strsplit(entry->arg_description ? entry->arg_description : "", "|", -1);
    for (char **choice = choices; *choice; choice++) {
        if (choice > choices && line->len + 1 + strlen(*choice) > HELP_COLUMNS) {
            g_print("%s\n", line->str);
            g_string_assign(line, "    ");
        }
        g_string_append_printf(line, "%c%s", choice > choices ? '|' : ' ', *choice);
    }
    g_print("%s", line->str);
}

/* The manual page and the shell's completion are made from this text. */
void flags_print_help(const Flags *flags, const Command *command)
{
    g_print(_("Usage: pdncg %s %s [FLAG…]\n\n%s\n"), command->name, command->operands,
            _(command->summary));
    for (guint i = 0; i < flags->entries->len; i++) {
        const GOptionEntry *entry = &g_array_index(flags->entries, GOptionEntry, i);
        const char *heading = flags->headings->pdata[i];
        if (i == 0 || strcmp(heading, flags->headings->pdata[i - 1]) != 0)
            g_print("\n%s:\n", _(heading));
        print_flag(entry);
        print_wrapped(_(entry->description));
    }
}
