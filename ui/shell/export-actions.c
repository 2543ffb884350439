#include "ui/shell/export-actions.h"

#include "app/import/result.h"
#include "app/inspect/run-picture.h"
#include "app/jobs/task.h"
#include "app/jobs/timeline.h"
#include "app/problem/baseline.h"
#include "app/problem/set.h"
#include "app/solving/report.h"
#include "ui/draw/picture.h"

#include <math.h>

typedef struct {
    GtkWidget *window;
    const Workbench *workbench;
    LiveSolve *live;
    GCancellable *listener;
    char *awaited_path; /* for the whole picture, once it is restored; or NULL */
} Context;

typedef struct Export Export;
struct Export {
    Changes *changes;
    bool (*write)(Export *export);
    char *path;
    Problem *problem;
    GPtrArray *iterates, *notices;
    GError *error;
};

static void export_free(void *data)
{
    Export *export = data;
    g_free(export->path);
    problem_unref(export->problem);
    g_ptr_array_unref(export->iterates);
    g_ptr_array_unref(export->notices);
    g_clear_error(&export->error);
    g_free(export);
}

static void write_export(void *data)
{
    Export *export = data;
    export->write(export);
}

static void report_export(void *data)
{
    const Export *export = data;
    g_autofree char *name = g_filename_display_basename(export->path);
    g_autofree char *text = export->notices->len > 0 ? g_strdup(export->notices->pdata[0])
                                                     : g_strdup_printf(_("Exported %s"), name);
    if (export->error)
        changes_fail(export->changes, export->error);
    else
        changes_tell(export->changes, text);
}

static bool write_result(Export *export)
{
    const Iterate *iterate = export->iterates->pdata[0];
    return result_write(export->path, export->problem, iterate->x, export->notices, &export->error);
}

static bool write_baseline(Export *export)
{
    g_autofree double *x =
        problem_baseline(export->problem)->estimate(export->problem, &export->error);
    return x && result_write(export->path, export->problem, x, export->notices, &export->error);
}

static bool write_set(Export *export)
{
    return set_write(export->path, export->problem, &export->error);
}

/* A complex picture becomes its magnitude, with no phase. */
static double *map_to_unit(const Problem *problem, const double *x, const Field *range)
{
    const size_t pixels = problem_pixels(problem);
    double *mapped = g_new0(double, problem_unknowns(problem));
    for (size_t i = 0; i < problem_unknowns(problem); i++) {
        if (problem_is_complex(problem) && i / pixels % 2)
            continue;
        const double value = problem_is_complex(problem) ? hypot(x[i], x[i + pixels]) : x[i];
        mapped[i] = fmin(fmax((value - range->low) / (range->high - range->low), 0), 1);
    }
    return mapped;
}

/* Pictures are mapped through one grey range, so that a film of them does not flicker. */
static bool write_frames(Export *export)
{
    const Problem *problem = export->problem;
    const char *dot = strrchr(export->path, '.');
    if (!result_check_path(export->path, problem, &export->error))
        return false;
    g_autoptr(Field) last =
        field_of_iterate(problem, export->iterates->pdata[export->iterates->len - 1]);
    const bool is_mapped = g_ascii_strcasecmp(dot, ".png") == 0 && last->high > last->low;
    for (guint i = 0; i < export->iterates->len; i++) {
        g_autofree char *path =
            g_strdup_printf("%.*s-%04u%s", (int)(dot - export->path), export->path, i + 1, dot);
        const double *x = ((Iterate *)export->iterates->pdata[i])->x;
        g_autofree double *mapped = is_mapped ? map_to_unit(problem, x, last) : NULL;
        if (!result_write(path, problem, mapped ? mapped : x, NULL, &export->error))
            return false;
    }
    g_ptr_array_add(export->notices,
                    g_strdup_printf(ngettext("Exported %u numbered frame",
                                             "Exported %u numbered frames", export->iterates->len),
                                    export->iterates->len));
    return true;
}

/* Takes `path`, which is NULL while the user is being asked for one. */
static void begin_export(const Context *context, char *path, bool (*write)(Export *export))
{
    static const TaskKind EXPORT = {write_export, report_export, export_free};
    const LiveSolve *live = context->live;
    if (!path)
        return;
    Export *export = g_new(Export, 1);
    *export = (Export){context->workbench->changes,
                       write,
                       path,
                       problem_ref(live_solve_shown(live)->problem),
                       g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref),
                       g_ptr_array_new_with_free_func(g_free)};
    for (guint i = 0; write == write_frames && i < timeline_length(live_solve_shown(live)); i++)
        g_ptr_array_add(export->iterates, timeline_frame(live_solve_shown(live), i));
    if (export->iterates->len == 0)
        g_ptr_array_add(export->iterates, iterate_ref(live_solve_iterate(live)));
    task_run_in_turn(&EXPORT, export, context->listener);
}

static bool shows_a_region(const LiveSolve *live)
{
    const Run *run = live_solve_shown(live);
    const PictureInfo *info = run ? run->problem->picture : NULL;
    return info && region_pixels(info->place) < info->whole.height * info->whole.width;
}

static char *ask_for_result(const Context *context, const char *action, GVariant *uri)
{
    const bool is_signal = live_solve_shown(context->live)->problem->is_signal;
    g_autoptr(GString) endings = g_string_new(NULL);
    const ResultFormat *format = NULL;
    for (size_t i = 0; (format = result_format_at(i)); i++)
        if (is_signal ? format->suits_signals : format->suits_images)
            g_string_append_printf(endings, " %s", format->ending);
    g_autofree char *title = g_strdup_printf(_("Export Result as %s"), g_strchug(endings->str));
    return action_path(context->window, action, uri, title,
                       is_signal ? "result.wav" : "result.png");
}

static void export_region(ACTION_ARGUMENTS)
{
    begin_export(data, ask_for_result(data, "export.region", parameter), write_result);
}

static void give_up_waiting(Context *context)
{
    g_autofree char *name = g_filename_display_basename(context->awaited_path);
    g_autoptr(GError) error = NULL;
    g_clear_pointer(&context->awaited_path, g_free);
    app_fail(&error, APP_ERROR_INPUT,
             _("“%s” was not exported, because the whole picture was not finished"), name);
    changes_fail(context->workbench->changes, error);
}

static void export_if_restored(Context *context)
{
    const Run *run = live_solve_shown(context->live);
    const bool is_idle = live_solve_state(context->live) == LIVE_IDLE;
    if (setup_settings(context->workbench->setup)->region.width || !run ||
        (is_idle && (shows_a_region(context->live) || run->status == PDNCG_CANCELLED ||
                     run->status == PDNCG_FAILED)))
        give_up_waiting(context);
    else if (is_idle)
        begin_export(context, g_steal_pointer(&context->awaited_path), write_result);
}

/* A region is only a preview, so the whole picture is restored first. */
static void export_result(ACTION_ARGUMENTS)
{
    Context *context = data;
    Setup *setup = context->workbench->setup;
    g_autofree char *path = ask_for_result(context, "export.result", parameter);
    g_autoptr(GError) error = NULL;
    if (!path || !shows_a_region(context->live)) {
        begin_export(context, g_steal_pointer(&path), write_result);
        return;
    }
    if (!result_check_path(path, live_solve_shown(context->live)->problem, &error)) {
        widget_complain(context->window, error);
        return;
    }
    if (context->awaited_path)
        give_up_waiting(context);
    setup_edit_control(setup, setting_find("region"), "all", 0, NULL);
    if (live_solve_state(context->live) == LIVE_PAUSED)
        live_solve_run(context->live);
    context->awaited_path = g_steal_pointer(&path);
    widget_tell(context->window, _("Restoring the whole picture, to export it…"));
    export_if_restored(context);
}

static void export_baseline(ACTION_ARGUMENTS)
{
    const Context *context = data;
    const char *name =
        live_solve_shown(context->live)->problem->is_signal ? "baseline.wav" : "baseline.png";
    begin_export(
        context,
        action_path(context->window, "export.baseline", parameter, _("Export Baseline"), name),
        write_baseline);
}

static void export_set(ACTION_ARGUMENTS)
{
    const Context *context = data;
    begin_export(context,
                 action_path(context->window, "export.set", parameter, _("Export Measurement Set"),
                             "measurements.npz"),
                 write_set);
}

static void export_frames(ACTION_ARGUMENTS)
{
    const Context *context = data;
    const char *name =
        live_solve_shown(context->live)->problem->is_signal ? "frame.wav" : "frame.png";
    begin_export(context,
                 action_path(context->window, "export.frames", parameter,
                             _("Export Iterates as Numbered Frames"), name),
                 write_frames);
}

static void export_report(ACTION_ARGUMENTS)
{
    const Context *context = data;
    g_autofree char *path =
        action_path(context->window, "export.report", parameter, _("Export Report"), "report.json");
    g_autoptr(JsonObject) report = path ? report_of(live_solve_shown(context->live)) : NULL;
    g_autoptr(GError) error = NULL;
    if (path && !report_write(report, path, &error))
        widget_complain(context->window, error);
}

static void copy_picture(ACTION_ARGUMENTS)
{
    const Context *context = data;
    g_autoptr(Field) field = field_of_iterate(live_solve_shown(context->live)->problem,
                                              live_solve_iterate(context->live));
    g_autoptr(Picture) picture = picture_new(field);
    g_autoptr(GdkTexture) texture = texture_from_surface(picture_to_surface(picture));
    gdk_clipboard_set_texture(gtk_widget_get_clipboard(context->window), texture);
    widget_tell(context->window, _("Picture copied"));
}

static void copy_command(ACTION_ARGUMENTS)
{
    const Context *context = data;
    bool needs_set = false;
    g_autofree char *command = workbench_command(context->workbench, &needs_set);
    g_autofree char *valid = g_utf8_make_valid(command, -1);
    gdk_clipboard_set_text(gtk_widget_get_clipboard(context->window), valid);
    if (needs_set)
        gtk_widget_activate_action(context->window, "win.offer", "(sss)",
                                   _("Command copied; it reads measurements.npz"),
                                   _("_Export That…"), "export.set('')");
    else
        widget_tell(context->window, _("Command copied"));
}

static const GActionEntry ACTIONS[] = {
    {"result", export_result, "s"},     {"region", export_region, "s"},
    {"baseline", export_baseline, "s"}, {"set", export_set, "s"},
    {"frames", export_frames, "s"},     {"report", export_report, "s"},
    {"copy-picture", copy_picture},     {"copy-command", copy_command}};

static void on_changed(GActionMap *actions, guint flags G_GNUC_UNUSED)
{
    Context *context = g_object_get_data(G_OBJECT(actions), "context");
    const LiveSolve *live = context->live;
    if (context->awaited_path)
        export_if_restored(context);
    for (size_t i = 0; i < G_N_ELEMENTS(ACTIONS); i++)
        actions_enable(actions, ACTIONS[i].name,
                       live_solve_iterate(live) &&
                           (ACTIONS[i].activate != export_region || shows_a_region(live)) &&
                           (ACTIONS[i].activate != copy_picture ||
                            live_solve_shown(live)->problem->spec.height > 1));
}

static void context_free(void *data)
{
    Context *context = data;
    cancellable_drop(&context->listener);
    g_free(context->awaited_path);
    g_free(context);
}

void export_actions_install(GtkWidget *window, Workbench *workbench)
{
    Context *context = g_new(Context, 1);
    *context = (Context){window, workbench, workbench->live, g_cancellable_new()};
    GActionMap *actions =
        actions_install(window, "export", ACTIONS, G_N_ELEMENTS(ACTIONS), context);
    g_object_set_data_full(G_OBJECT(actions), "context", context, context_free);
    widget_follow(actions, workbench, G_CALLBACK(on_changed));
    on_changed(actions, 0);
}
