/* pdncg example */
#include "app/cli/cli.h"

#include "app/simulate/examples.h"

#include <unistd.h>

static gboolean list;

static const GOptionEntry FLAGS[] = {
    {"list", 0, 0, G_OPTION_ARG_NONE, &list, N_("List the examples."), NULL},
    {0},
};

/* Scripts read one example from each line, so only a terminal gets the headings. */
static void list_examples(void)
{
    const bool has_headings = isatty(STDOUT_FILENO);
    for (size_t i = 0; example_at(i); i++) {
        if (has_headings && example_begins_group(i))
            g_print("%s%s\n", i ? "\n" : "", _(example_at(i)->group));
        g_print("%s%-24s %s\n", has_headings ? "  " : "", example_at(i)->name,
                _(example_at(i)->description));
    }
}

static ExitStatus run_example(const Arguments *arguments, GError **error)
{
    if (list) {
        list_examples();
        return EXIT_DONE;
    }
    if (!arguments->example) {
        app_fail(error, APP_ERROR_USAGE, _("name an example; “pdncg example --list” shows them"));
        return EXIT_USAGE;
    }
    if (!arguments->output || !names_a_set(arguments->output))
        return solve_command.run(arguments, error);
    if (arguments->report || arguments->project || arguments->reference || arguments->stop_error) {
        app_fail(
            error, APP_ERROR_USAGE,
            _("an OUT that ends in .npz gets the measurement set, with no solve to record; for "
              "the result, choose another ending"));
        return EXIT_USAGE;
    }
    const ExitStatus status = sample_command.run(arguments, error);
    if (status == EXIT_DONE && !arguments->quiet) {
        g_autofree char *line =
            settings_command(&arguments->settings, (const char *const[]){arguments->output, NULL},
                             false, "result.npy");
        g_print("%s\n", line);
    }
    return status;
}

const Command example_command = {
    "example",
    "NAME -o OUT",
    N_("Solve an example or, if OUT ends in .npz, write its measurement set."),
    TAKES_SAMPLING | TAKES_SOLVING | TAKES_OUTPUT | TAKES_REPORT | TAKES_RECORDS,
    FLAGS,
    run_example,
};
