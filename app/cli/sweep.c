/* pdncg sweep */
#include "app/cli/cli.h"

#include "app/batch/sweep-folder.h"

static struct {
    GStrv vary;
    char *index;
    gboolean cold;
} flags;

static const GOptionEntry FLAGS[] = {
    {"vary", 0, 0, G_OPTION_ARG_STRING_ARRAY, &flags.vary,
     N_("Vary c, mu, rho, residual, chroma or blur-size geometrically, or ratio, noise-psnr or "
        "blur-angle evenly. Once or twice."),
     "NAME=FIRST:LAST:COUNT"},
    {"index", 0, 0, G_OPTION_ARG_STRING, &flags.index,
     N_("Do only this point, counted from 0. Safe beside other processes."), "K"},
    {"cold", 0, 0, G_OPTION_ARG_NONE, &flags.cold,
     N_("Start each point from zero, to compare iterations or times."), NULL},
    {0},
};

typedef struct {
    const Arguments *arguments;
    Sweep sweep;
    Batch batch;
    Source *source;
    Problem *problem;
    Engine *engine;
    SweepInput input;
} SweepWork;

static void work_clear(SweepWork *work)
{
    g_clear_pointer(&work->engine, engine_free);
    g_clear_pointer(&work->problem, problem_unref);
    g_clear_pointer(&work->source, source_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SweepWork, work_clear)

static bool plan(SweepWork *work, GError **error)
{
    const Arguments *arguments = work->arguments;
    for (char **axis = flags.vary; axis && *axis; axis++)
        if (!sweep_add_axis(&work->sweep, *axis, error))
            return false;
    if (!flags.vary)
        return app_fail(error, APP_ERROR_USAGE, _("say what to sweep, as in --vary c=1e-3:1e-1:9"));
    if (!batch_parse_index(&work->batch, flags.index, 0, sweep_points(&work->sweep) - 1, error))
        return false;
    g_autoptr(Importer) importer = importer_new();
    work->source =
        arguments_need_output(arguments, error) ? arguments_open(arguments, importer, error) : NULL;
    if (work->source && sweep_check(&work->sweep, work->source, error))
        work->problem = arguments_problem(arguments, work->source, error);
    work->input = (SweepInput){&work->sweep, work->source, importer, work->problem};
    return work->problem &&
           sweep_folder_open(&work->batch.folder, arguments->output, &work->input, error);
}

static ExitStatus solve_point(void *data, size_t point, GError **error)
{
    SweepWork *work = data;
    const Arguments *arguments = work->arguments;
    const bool warm = !flags.cold && sweep_prefers_warm(&work->sweep);
    g_autoptr(Run) run = sweep_solve_point(&work->sweep, point, work->source, &work->problem,
                                           work->engine, warm, error);
    const ExitStatus status = run ? solve_exit_status(run, error) : EXIT_FAILED;
    if (status == EXIT_FAILED || run->status == PDNCG_CANCELLED)
        return status;
    g_autofree char *prefix = g_strdup_printf(_("point %zu: "), point);
    terminal_conclude(run, prefix, arguments->quiet);
    return sweep_folder_add(&work->batch.folder, &work->sweep, point, run, error) ? status
                                                                                  : EXIT_FAILED;
}

static size_t point_at_turn(void *data, size_t turn)
{
    return sweep_point_at_turn(&((const SweepWork *)data)->sweep, turn);
}

static ExitStatus run_sweep(const Arguments *arguments, GError **error)
{
    g_auto(SweepWork) work = {
        .arguments = arguments,
        .sweep = {.base = arguments->settings},
        .batch = {.solve = solve_point, .index_at_turn = point_at_turn, .data = &work},
        .engine = engine_new()};
    if (!plan(&work, error))
        return EXIT_FAILED;
    terminal_catch_interrupts(work.engine);
    const ExitStatus outcome = batch_run(&work.batch, error);
    const size_t kept = work.batch.kept;
    g_autofree char *done = g_strdup_printf(
        ngettext("%zu point was already done.", "%zu points were already done.", kept), kept);
    if (outcome != EXIT_FAILED)
        batch_account(&work.batch, done, arguments->quiet);
    return outcome;
}

const Command sweep_command = {
    "sweep",
    "[INPUT] --vary NAME=FIRST:LAST:COUNT -o DIR",
    N_("Solve over a grid of settings, or finish such a sweep."),
    TAKES_SAMPLING | TAKES_SOLVING | TAKES_IMPORT | TAKES_OUTPUT,
    FLAGS,
    run_sweep,
};
