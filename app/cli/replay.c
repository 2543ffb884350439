/* pdncg replay */
#include "app/cli/cli.h"

#include "app/import/result.h"
#include "app/project/project.h"
#include "app/solving/replay.h"

static ExitStatus run_replay(const Arguments *arguments, GError **error)
{
    if (!arguments->input)
        app_fail(error, APP_ERROR_USAGE, _("name the project to replay"));
    if (!arguments->input || !arguments_need_output(arguments, error))
        return EXIT_FAILED;
    g_autoptr(Project) project = project_load(arguments->input, NULL, error);
    const Run *saved = project ? project_selected_run(project, error) : NULL;
    if (!saved || !arguments_check_outputs(arguments, error) ||
        !result_check_path(arguments->output, saved->problem, error))
        return EXIT_FAILED;
    g_autoptr(Engine) engine = engine_new();
    terminal_catch_interrupts(engine);
    g_autoptr(Run) run = replay_run(engine, saved, error);
    if (!run)
        return EXIT_FAILED;
    const ExitStatus status = solve_deliver(run, arguments, error);
    if (status != EXIT_FAILED && !arguments->quiet)
        g_printerr(_("distance from the saved result: %.1e\n"),
                   relative_distance(problem_unknowns(run->problem), run->x, saved->x));
    return status;
}

const Command replay_command = {
    "replay",
    "FILE.pdncg -o OUT",
    N_("Compute a project’s selected run again."),
    TAKES_OUTPUT | TAKES_REPORT,
    NULL,
    run_replay,
};
