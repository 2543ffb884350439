/* pdncg solve, and pdncg restore */
#include "app/cli/cli.h"

#include "app/import/result.h"
#include "app/project/project.h"
#include "app/solving/report.h"

static Run *solve_to_end(Engine *engine, bool quiet)
{
    terminal_catch_interrupts(engine);
    while (engine_step(engine) == PDNCG_RUNNING)
        if (!quiet)
            terminal_progress(engine, "");
    return engine_finish(engine);
}

ExitStatus solve_exit_status(const Run *run, GError **error)
{
    if (run->status != PDNCG_FAILED)
        return run->status == PDNCG_CONVERGED ? EXIT_DONE : EXIT_STOPPED_EARLY;
    const Warning *cause = run->warnings->pdata[run->warnings->len - 1];
    app_fail(error, APP_ERROR_INPUT, "%s", cause->text);
    return EXIT_FAILED;
}

ExitStatus solve_deliver(const Run *run, const Arguments *arguments, GError **error)
{
    const ExitStatus status = solve_exit_status(run, error);
    if (status == EXIT_FAILED)
        return status;
    g_autoptr(GPtrArray) notices = g_ptr_array_new_with_free_func(g_free);
    terminal_conclude(run, "", arguments->quiet);
    if (arguments->output && !result_write(arguments->output, run->problem, run->x, notices, error))
        return EXIT_FAILED;
    if (!arguments->quiet)
        terminal_note(notices);
    g_autoptr(JsonObject) report = arguments->report ? report_of(run) : NULL;
    return !report || report_write(report, arguments->report, error) ? status : EXIT_FAILED;
}

static bool check_flags(const Arguments *arguments, double *stop_error, GError **error)
{
    if (arguments->stop_error &&
        !(number_parse(arguments->stop_error, stop_error) && *stop_error > 0))
        return app_fail(error, APP_ERROR_USAGE, _("stop-error must be a number above 0, not “%s”"),
                        arguments->stop_error);
    if (arguments->stop_error && !arguments->reference)
        return app_fail(error, APP_ERROR_USAGE, _("--stop-error needs --reference"));
    return (arguments->project || arguments_need_output(arguments, error)) &&
           (!arguments->output || (arguments->import.slice && names_a_folder(arguments->output)) ||
            result_check_path(arguments->output, NULL, error));
}

static bool save_project(Source *source, Run *run, const char *path, GError **error)
{
    g_autoptr(Project) project = project_new(source, &run->asked);
    project_add_run(project, run);
    project->selected = 0;
    return project_save(project, path, false, error);
}

static ExitStatus run_solve(const Arguments *arguments, GError **error)
{
    double stop_error = 0;
    g_autoptr(Source) source =
        check_flags(arguments, &stop_error, error) ? arguments_source(arguments, error) : NULL;
    g_autoptr(Problem) problem =
        source && volume_check_flags(arguments, source->slices.is_range, error)
            ? arguments_problem(arguments, source, error)
            : NULL;
    if (problem && source->slices.is_range)
        return volume_solve(arguments, source, problem, error);
    if (!problem || (arguments->output && !result_check_path(arguments->output, problem, error)))
        return EXIT_FAILED;
    g_autofree double *reference =
        arguments->reference ? result_read(arguments->reference, problem, error) : NULL;
    if (arguments->reference && !(reference && arguments_check_outputs(arguments, error)))
        return EXIT_FAILED;
    g_autoptr(Engine) engine = engine_new();
    engine_set_reference(engine, reference, stop_error);
    if (!engine_start(engine, problem, &arguments->settings, false, error)) {
        g_prefix_error(error, "%s: ", source->title);
        return EXIT_FAILED;
    }
    g_autoptr(Run) run = solve_to_end(engine, arguments->quiet);
    const ExitStatus status = solve_deliver(run, arguments, error);
    return status == EXIT_FAILED || !arguments->project ||
                   save_project(source, run, arguments->project, error)
               ? status
               : EXIT_FAILED;
}

const Command solve_command = {
    "solve",
    "[INPUT] -o OUT",
    N_("Reconstruct from measurements, or sample an image and reconstruct it."),
    TAKES_SAMPLING | TAKES_SOLVING | TAKES_IMPORT | TAKES_OUTPUT | TAKES_REPORT | TAKES_RECORDS |
        TAKES_VOLUMES,
    volume_flags,
    run_solve,
};

const Command restore_command = {
    "restore",
    "PICTURE -o OUT",
    N_("Remove the noise, blur and holes of a picture."),
    TAKES_SAMPLING | TAKES_SOLVING | TAKES_IMPORT | TAKES_OUTPUT | TAKES_REPORT | TAKES_RECORDS |
        TAKES_VOLUMES,
    volume_flags,
    run_solve,
    .restores = true,
};
