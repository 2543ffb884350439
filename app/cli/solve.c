/* pdncg solve */
#include "app/cli/cli.h"

#include "app/formats/output.h"
#include "app/problem/result.h"
#include "app/project/project.h"
#include "app/solving/report.h"

static struct {
    char *report, *project, *reference, *stop_error;
} flags;

const GOptionEntry RECORD_FLAGS[] = {
    {"report", 0, 0, G_OPTION_ARG_FILENAME, &flags.report,
     "Write the outcome and the history as JSON.", "FILE"},
    {"project", 0, 0, G_OPTION_ARG_FILENAME, &flags.project,
     "Write a project for the window or for “pdncg replay”.", "FILE"},
    {"reference", 0, 0, G_OPTION_ARG_FILENAME, &flags.reference,
     "Add the error against this array to each history row.", "FILE"},
    {"stop-error", 0, 0, G_OPTION_ARG_STRING, &flags.stop_error,
     "Stop once that error is this or less, and not before.", "NUMBER"},
    {0},
};

static Run *solve_to_end(Engine *engine, bool quiet)
{
    terminal_catch_interrupts(engine);
    while (engine_step(engine) == PDNCG_RUNNING)
        if (!quiet)
            terminal_progress(engine);
    return engine_finish(engine);
}

ExitStatus solve_exit_status(const Run *run, GError **error)
{
    if (run->status != PDNCG_FAILED)
        return run->status == PDNCG_CONVERGED ? EXIT_DONE : EXIT_STOPPED_EARLY;
    app_fail(error, APP_ERROR_INPUT,
             "the numbers overflowed; try c and μ nearer the scale of the data");
    return EXIT_FAILED;
}

ExitStatus solve_deliver(const Run *run, const Arguments *arguments, const char *report_path,
                         GError **error)
{
    const ExitStatus status = solve_exit_status(run, error);
    if (status == EXIT_FAILED)
        return status;
    g_autoptr(GPtrArray) notices = g_ptr_array_new_with_free_func(g_free);
    terminal_conclude(run, "", arguments->quiet);
    if (arguments->output && !result_write(arguments->output, run->problem, run->x, notices, error))
        return EXIT_FAILED;
    if (!arguments->quiet)
        terminal_say("note", notices);
    g_autoptr(JsonObject) report = report_path ? report_of(run) : NULL;
    return !report || report_write(report, report_path, error) ? status : EXIT_FAILED;
}

static bool check_flags(const Arguments *arguments, double *stop_error, GError **error)
{
    if (flags.stop_error && !(number_parse(flags.stop_error, stop_error) && *stop_error > 0))
        return app_fail(error, APP_ERROR_USAGE, "stop-error must be a number above 0, not “%s”",
                        flags.stop_error);
    if (flags.stop_error && !flags.reference)
        return app_fail(error, APP_ERROR_USAGE, "--stop-error needs --reference");
    return (flags.project || arguments_need_output(arguments, error)) &&
           (!arguments->output || result_check_path(arguments->output, NULL, error)) &&
           (!flags.report || output_check_path(flags.report, error)) &&
           (!flags.project || output_check_path(flags.project, error));
}

static bool save_project(Source *source, Run *run, GError **error)
{
    g_autoptr(Project) project = project_new(source, &run->asked);
    project_add_run(project, run);
    project->selected = 0;
    return project_save(project, flags.project, false, error);
}

static ExitStatus run_solve(const Arguments *arguments, GError **error)
{
    double stop_error = 0;
    g_autoptr(Source) source =
        check_flags(arguments, &stop_error, error) ? arguments_source(arguments, error) : NULL;
    g_autoptr(Problem) problem = source ? arguments_problem(arguments, source, error) : NULL;
    if (!problem || (arguments->output && !result_check_path(arguments->output, problem, error)))
        return EXIT_FAILED;
    g_autofree double *reference =
        flags.reference ? result_read(flags.reference, problem, error) : NULL;
    if (flags.reference && !reference)
        return EXIT_FAILED;
    g_autoptr(Engine) engine = engine_new();
    engine_set_reference(engine, reference, stop_error);
    if (!engine_start(engine, problem, &arguments->settings, false, error)) {
        g_prefix_error(error, "%s: ", source->title);
        return EXIT_FAILED;
    }
    g_autoptr(Run) run = solve_to_end(engine, arguments->quiet);
    const ExitStatus status = solve_deliver(run, arguments, flags.report, error);
    return status == EXIT_FAILED || !flags.project || save_project(source, run, error)
               ? status
               : EXIT_FAILED;
}

const Command solve_command = {
    "solve",
    "[INPUT] -o OUT",
    "Reconstruct from a measurement set, patterns and readings, or a sampled image.",
    TAKES_SAMPLING | TAKES_SOLVING | TAKES_IMPORT | TAKES_OUTPUT | TAKES_RECORDS,
    NULL,
    run_solve,
};
