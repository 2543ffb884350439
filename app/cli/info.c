/* pdncg info */
#include "app/cli/cli.h"

static ExitStatus run_info(const Arguments *arguments, GError **error)
{
    g_autofree char *text = import_options_check(&arguments->import, arguments->input, error)
                                ? import_describe(arguments->input, &arguments->import, error)
                                : NULL;
    if (!text)
        return EXIT_FAILED;
    g_print("%s", text);
    return EXIT_DONE;
}

const Command info_command = {
    "info",       "FILE", "Show what a file holds and how it would be read.",
    TAKES_IMPORT, NULL,   run_info};
