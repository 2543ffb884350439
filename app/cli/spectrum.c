/* pdncg spectrum */
#include "app/cli/cli.h"

#include "app/base/output.h"

enum {
    RITZ_VALUES = 80
};

static struct {
    gboolean every_step, ritz;
} flags;

static const GOptionEntry FLAGS[] = {
    {"every-step", 0, 0, G_OPTION_ARG_NONE, &flags.every_step,
     N_("Write the system at every iterate, not only the last."), NULL},
    {"ritz", 0, 0, G_OPTION_ARG_NONE, &flags.ritz,
     N_("Write Ritz values even for 4096 unknowns or fewer."), NULL},
    {0},
};

static bool append_spectra(GString *csv, Engine *spectrum_engine, const Run *run,
                           const Iterate *iterate, GError **error)
{
    const size_t n = problem_unknowns(run->problem);
    const bool complete = !flags.ritz && n <= PDNCG_MAX_COMPLETE_SPECTRUM;
    size_t counts[2] = {complete ? n : RITZ_VALUES, complete ? n : RITZ_VALUES};
    g_autofree double *storage = g_new(double, 2 * counts[0]);
    double *const values[2] = {storage, storage + counts[0]};
    if (!engine_visit(spectrum_engine, run->problem, &run->used, iterate, error))
        return false;
    for (size_t side = 0; side < 2; side++) {
        PdncgSolver *solver = engine_solver(spectrum_engine);
        PdncgError cause;
        if (!(complete ? pdncg_solver_spectrum(solver, side, values[side], &cause)
                       : pdncg_solver_ritz(solver, side, values[side], &counts[side], &cause)))
            return app_fail_from(error, &cause);
    }
    for (size_t i = 0; i < MAX(counts[0], counts[1]); i++) {
        g_string_append_printf(
            csv, "%d,%s,%s,%s,%zu", iterate->row.iteration, number_text(iterate->row.c, 6).text,
            number_text(iterate->row.mu, 6).text, complete ? "complete" : "ritz", i);
        for (size_t side = 0; side < 2; side++)
            g_string_append_printf(csv, ",%s",
                                   i < counts[side] ? number_text(values[side][i], 10).text : "");
        g_string_append_c(csv, '\n');
    }
    return true;
}

static bool append_present(GString *csv, Engine *spectrum_engine, Engine *engine, GError **error)
{
    g_autoptr(Iterate) iterate = engine_iterate(engine, true);
    return append_spectra(csv, spectrum_engine, engine_run(engine), iterate, error);
}

static ExitStatus run_spectrum(const Arguments *arguments, GError **error)
{
    g_autoptr(Source) source =
        arguments_need_output(arguments, error) && output_check_path(arguments->output, error)
            ? arguments_source(arguments, error)
            : NULL;
    g_autoptr(Problem) problem = source ? arguments_problem(arguments, source, error) : NULL;
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Engine) spectrum_engine = engine_new();
    g_autoptr(GString) csv = g_string_new("iteration,c,mu,kind,index,B,preconditioned\n");
    if (!problem || !engine_start(engine, problem, &arguments->settings, false, error))
        return EXIT_FAILED;
    for (bool running = true; running;) {
        running = engine_step(engine) == PDNCG_RUNNING;
        if (!arguments->quiet)
            terminal_progress(engine, "");
        const bool wanted = !running || (flags.every_step && engine_run(engine)->history->len);
        if (wanted && !append_present(csv, spectrum_engine, engine, error))
            return EXIT_FAILED;
    }
    g_autoptr(Run) run = engine_finish(engine);
    terminal_conclude(run, "", arguments->quiet);
    const ExitStatus status = solve_exit_status(run, error);
    return status != EXIT_FAILED && output_write_text(arguments->output, csv->str, error)
               ? status
               : EXIT_FAILED;
}

const Command spectrum_command = {
    "spectrum",
    "[INPUT] -o OUT.csv",
    N_("Solve, and write the eigenvalues of B and N⁻¹B as CSV."),
    TAKES_SAMPLING | TAKES_SOLVING | TAKES_IMPORT | TAKES_OUTPUT,
    FLAGS,
    run_spectrum,
};
