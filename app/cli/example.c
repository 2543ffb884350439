/* pdncg example */
#include "app/cli/cli.h"

#include "app/simulate/examples.h"

static gboolean list;

static const GOptionEntry FLAGS[] = {
    {"list", 0, 0, G_OPTION_ARG_NONE, &list, N_("List the examples."), NULL},
    {0},
};

static ExitStatus run_example(const Arguments *arguments, GError **error)
{
    if (list) {
        for (size_t i = 0; example_at(i); i++)
            g_print("%-24s %s\n", example_at(i)->name, _(example_at(i)->description));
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
