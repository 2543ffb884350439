/* pdncg solve --slice FIRST:LAST, into one file or into a folder. */
#include "app/cli/cli.h"

#include "app/batch/volume-folder.h"
#include "app/batch/volume-stack.h"

#include <string.h>

static struct {
    char *index, *gather;
    gboolean c_per_slice;
} flags;

const GOptionEntry volume_flags[] = {
    {"c-per-slice", 0, 0, G_OPTION_ARG_NONE, &flags.c_per_slice,
     N_("With several slices, choose a c for each, not one for all."), NULL},
    {"index", 0, 0, G_OPTION_ARG_STRING, &flags.index,
     N_("With several slices and a folder for -o, do only this one. Safe beside other processes."),
     "K"},
    {"gather", 0, 0, G_OPTION_ARG_FILENAME, &flags.gather,
     N_("With several slices and a folder for -o, also write them all as this one file."), "FILE"},
    {0},
};

typedef struct {
    const Arguments *arguments;
    Volume volume;
    Batch batch;
    GPtrArray *said; /* notes and warnings, so that none is repeated for each slice */
    gint64 started;
    size_t solved;
} VolumeWork;

static void work_clear(VolumeWork *work)
{
    volume_clear(&work->volume);
    g_ptr_array_unref(work->said);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VolumeWork, work_clear)

bool names_a_folder(const char *path)
{
    const char *slash = strrchr(path, '/');
    return !strchr(slash ? slash : path, '.') || g_file_test(path, G_FILE_TEST_IS_DIR);
}

bool volume_check_flags(const Arguments *arguments, bool is_volume, GError **error)
{
    if (!is_volume)
        return !(flags.index || flags.gather || flags.c_per_slice) ||
               app_fail(error, APP_ERROR_USAGE,
                        _("--index, --gather and --c-per-slice need a stack, with --slice all or "
                          "--slice FIRST:LAST"));
    if (arguments->project || arguments->reference)
        return app_fail(error, APP_ERROR_USAGE,
                        _("--project and --reference take one slice; name it with --slice K"));
    if ((flags.index || flags.gather) && !names_a_folder(arguments->output))
        return app_fail(error, APP_ERROR_USAGE,
                        _("--index and --gather need a folder for -o: a name with no ending"));
    if (flags.index && (flags.gather || arguments->report))
        return app_fail(
            error, APP_ERROR_USAGE,
            _("--gather and --report are for all slices, so give them without --index"));
    return !flags.gather || arguments_check_output(arguments, flags.gather, error);
}

static void show_progress(const Engine *engine, size_t slice, void *data)
{
    const VolumeWork *work = data;
    const size_t length = volume_length(&work->volume), done = work->solved + work->batch.kept;
    const double each = (double)(g_get_monotonic_time() - work->started) / G_USEC_PER_SEC /
                        (double)MAX(work->solved, 1);
    g_autofree char *prefix =
        work->solved && !flags.index
            ? g_strdup_printf(_("slice %zu · %zu of %zu done · %.0f s left · "), slice, done,
                              length, each * (double)(length - done))
            : g_strdup_printf(_("slice %zu · "), slice);
    if (!work->arguments->quiet)
        terminal_progress(engine, prefix);
}

static bool is_news(VolumeWork *work, const char *sentence)
{
    const guint before = work->said->len;
    notice(work->said, "%s", sentence);
    return work->said->len > before;
}

/* NULL on failure. */
static Run *solve_slice(VolumeWork *work, size_t slice, ExitStatus *status, GError **error)
{
    g_autoptr(Run) run = volume_solve_slice(&work->volume, slice, error);
    *status = run ? solve_exit_status(run, error) : EXIT_FAILED;
    if (*status == EXIT_FAILED) {
        if (run)
            g_prefix_error(error, _("slice %zu: "), slice);
        return NULL;
    }
    work->solved++;
    terminal_clear_progress();
    for (guint i = 0; i < run->problem->notices->len; i++)
        if (is_news(work, run->problem->notices->pdata[i]) && !work->arguments->quiet)
            g_printerr(_("note: slice %zu: %s\n"), slice,
                       (const char *)run->problem->notices->pdata[i]);
    for (guint i = 0; i < run->warnings->len; i++) {
        const Warning *warning = run->warnings->pdata[i];
        if (is_news(work, warning->text))
            g_printerr(_("warning: slice %zu: %s\n"), slice, warning->text);
    }
    g_autofree char *outcome = terminal_outcome(run);
    if (!work->arguments->quiet)
        g_printerr(_("slice %zu: %s\n"), slice, outcome);
    return g_steal_pointer(&run);
}

/* Takes `report`. The steps of a thousand slices would bury the rest. */
static void list_report(JsonArray *reports, JsonObject *report, size_t slice)
{
    json_object_remove_member(report, "history");
    json_object_set_int_member(report, "index", (gint64)slice);
    json_array_add_object_element(reports, report);
}

static bool write_report(const VolumeWork *work, JsonArray *reports, GError **error)
{
    if (!work->arguments->report)
        return true;
    g_autoptr(JsonObject) report = volume_report(&work->volume, json_array_ref(reports));
    return report_write(report, work->arguments->report, error);
}

static bool chooses_c(const Volume *volume)
{
    return volume->settings.c == 0 && volume->settings.residual == 0;
}

static bool shares_c(const Volume *volume)
{
    return chooses_c(volume) && !flags.c_per_slice && !volume->source->slices.mixes_depths;
}

/* `folder` may be NULL. */
static ExitStatus settle_c(VolumeWork *work, const ResultFolder *folder, GError **error)
{
    Volume *volume = &work->volume;
    g_autoptr(GError) cause = NULL;
    double c = 0;
    const bool mixes_depths = volume->source->slices.mixes_depths;
    if (mixes_depths && !chooses_c(volume))
        g_printerr(_("warning: The pictures differ in depth, and each has its own white as 1, so "
                     "one c or residual smooths them unequally.\n"));
    else if (mixes_depths && !work->arguments->quiet)
        g_printerr(_("note: The pictures differ in depth, so each gets a c of its own.\n"));
    if (!shares_c(volume))
        return EXIT_DONE;
    const bool is_chosen = folder ? volume_folder_choose_c(folder, volume, &c, &cause)
                                  : volume_choose_c(volume, &c, &cause);
    terminal_clear_progress();
    if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_CANCELLED)) {
        g_printerr(_("warning: %s\n"), cause->message);
        return EXIT_STOPPED_EARLY;
    }
    if (!is_chosen) {
        g_propagate_error(error, g_steal_pointer(&cause));
        return EXIT_FAILED;
    }
    volume->settings.c = c;
    work->started = g_get_monotonic_time();
    if (!work->arguments->quiet)
        g_printerr(_("note: c = %s was chosen for all slices (--c-per-slice changes that).\n"),
                   number_text(c, 0).text);
    return EXIT_DONE;
}

static ExitStatus solve_to_file(VolumeWork *work, GError **error)
{
    const Volume *volume = &work->volume;
    const Slices *slices = &volume->source->slices;
    const char *path = work->arguments->output;
    g_auto(VolumeStack) stack = {0};
    if (!volume_stack_check_path(path, volume->problem, volume_length(volume), error) ||
        !volume_stack_init(&stack, volume->problem, volume_length(volume), error))
        return EXIT_FAILED;
    ExitStatus outcome = settle_c(work, NULL, error);
    if (outcome != EXIT_DONE)
        return outcome;
    g_autoptr(JsonArray) reports = json_array_new();
    for (size_t slice = slices->first; slice <= slices->last; slice++) {
        ExitStatus status;
        g_autoptr(Run) run = solve_slice(work, slice, &status, error);
        if (!run || !volume_stack_add(&stack, run->problem, run->x, error))
            return EXIT_FAILED;
        outcome = MAX(outcome, status);
        if (work->arguments->report)
            list_report(reports, report_of(run), slice);
        if (run->status == PDNCG_CANCELLED) {
            g_printerr(_("warning: The result ends with slice %zu, which is unfinished. With a "
                         "folder for -o, a volume can be resumed.\n"),
                       slice);
            break;
        }
    }
    g_autoptr(GPtrArray) notices = g_ptr_array_new_with_free_func(g_free);
    if (!volume_stack_write(&stack, path, notices, error) || !write_report(work, reports, error))
        return EXIT_FAILED;
    if (!work->arguments->quiet)
        terminal_note(notices);
    return outcome;
}

static ExitStatus add_to_folder(void *data, size_t slice, GError **error)
{
    VolumeWork *work = data;
    ExitStatus status;
    g_autoptr(Run) run = solve_slice(work, slice, &status, error);
    if (!run || run->status == PDNCG_CANCELLED)
        return status;
    return volume_folder_add(&work->batch.folder, slice, run, error) ? status : EXIT_FAILED;
}

static bool gather(const VolumeWork *work, GError **error)
{
    const ResultFolder *folder = &work->batch.folder;
    g_autoptr(GPtrArray) notices = g_ptr_array_new_with_free_func(g_free);
    if (flags.gather && !volume_folder_gather(folder, &work->volume, flags.gather, notices, error))
        return false;
    if (!work->arguments->quiet)
        terminal_note(notices);
    g_autoptr(JsonArray) reports = json_array_new();
    for (size_t slice = folder->first; work->arguments->report && slice <= folder->last; slice++) {
        JsonObject *report = result_folder_report(folder, slice);
        if (!report)
            return app_fail(error, APP_ERROR_INPUT, _("the report of slice %zu is gone"), slice);
        list_report(reports, report, slice);
    }
    return write_report(work, reports, error);
}

static ExitStatus solve_to_folder(VolumeWork *work, GError **error)
{
    Volume *volume = &work->volume;
    const Slices *slices = &volume->source->slices;
    Batch *batch = &work->batch;
    *batch = (Batch){.solve = add_to_folder, .data = work};
    if (!batch_parse_index(batch, flags.index, slices->first, slices->last, error) ||
        (flags.gather &&
         !volume_stack_check_path(flags.gather, volume->problem, volume_length(volume), error)) ||
        !volume_folder_open(&batch->folder, work->arguments->output, volume, shares_c(volume),
                            error) ||
        (flags.gather && !result_folder_check_apart(&batch->folder, flags.gather, error)) ||
        (work->arguments->report &&
         !result_folder_check_apart(&batch->folder, work->arguments->report, error)))
        return EXIT_FAILED;
    ExitStatus outcome = settle_c(work, &batch->folder, error);
    if (outcome == EXIT_DONE)
        outcome = batch_run(batch, error);
    if (outcome == EXIT_FAILED || terminal_interrupted())
        return outcome;
    g_autofree char *done = g_strdup_printf(
        ngettext("%zu slice was already done.", "%zu slices were already done.", batch->kept),
        batch->kept);
    batch_account(batch, done, work->arguments->quiet);
    return gather(work, error) ? outcome : EXIT_FAILED;
}

ExitStatus volume_solve(const Arguments *arguments, Source *source, Problem *problem,
                        GError **error)
{
    g_auto(VolumeWork) work = {
        arguments,
        {source_ref(source), problem_ref(problem), arguments->settings, engine_new(), show_progress,
         &work},
        .said = g_ptr_array_new_with_free_func(g_free),
        .started = g_get_monotonic_time(),
    };
    notices_extend(work.said, problem->notices);
    terminal_catch_interrupts(work.volume.engine);
    return (names_a_folder(arguments->output) ? solve_to_folder : solve_to_file)(&work, error);
}
