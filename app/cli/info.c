/* pdncg info */
#include "app/cli/cli.h"

#include "app/project/project.h"

static ExitStatus list_runs(const char *path, GError **error)
{
    g_autoptr(Project) project = project_load(path, NULL, error);
    for (guint i = 0; project && i < project->runs->len; i++) {
        const Run *run = project->runs->pdata[i];
        g_autofree char *problem = problem_describe(run->problem), *outcome = terminal_outcome(run);
        g_print((int)i == project->selected ? _("  run %u, selected: %s\n    %s\n")
                                            : _("  run %u: %s\n    %s\n"),
                i + 1, problem, outcome);
    }
    return project ? EXIT_DONE : EXIT_FAILED;
}

static ExitStatus run_info(const Arguments *arguments, GError **error)
{
    g_autofree char *text = import_options_check(&arguments->import, arguments->input, error)
                                ? import_describe(arguments->input, &arguments->import, error)
                                : NULL;
    if (!text)
        return EXIT_FAILED;
    g_print("%s", text);
    return arguments->input && file_is_project(arguments->input)
               ? list_runs(arguments->input, error)
               : EXIT_DONE;
}

const Command info_command = {
    "info",       "FILE", N_("Show what a file holds and how it would be read."),
    TAKES_IMPORT, NULL,   run_info};
