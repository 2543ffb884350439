/* pdncg sample */
#include "app/cli/cli.h"

#include "app/base/output.h"
#include "app/problem/set.h"

static ExitStatus run_sample(const Arguments *arguments, GError **error)
{
    if (!arguments_need_output(arguments, error))
        return EXIT_USAGE;
    if (!names_a_set(arguments->output)) {
        app_fail(error, APP_ERROR_USAGE,
                 _("a measurement set is a .npz file, so it cannot be named “%s”"),
                 arguments->output);
        return EXIT_USAGE;
    }
    g_autoptr(Source) source =
        output_check_path(arguments->output, error) ? arguments_source(arguments, error) : NULL;
    g_autoptr(Problem) problem = source ? arguments_problem(arguments, source, error) : NULL;
    return problem && set_write(arguments->output, problem, error) ? EXIT_DONE : EXIT_FAILED;
}

bool names_a_set(const char *path)
{
    g_autofree char *lower = g_ascii_strdown(path, -1);
    return g_str_has_suffix(lower, ".npz");
}

const Command sample_command = {
    "sample",
    "IMAGE -o SET.npz",
    N_("Make a measurement set from an image, a sound or imported data."),
    TAKES_SAMPLING | TAKES_IMPORT | TAKES_OUTPUT,
    NULL,
    run_sample,
};
