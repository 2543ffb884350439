#include "ui/views/race-view.h"

#include "app/inspect/run-picture.h"
#include "app/jobs/timeline.h"
#include "ui/displays/builders.h"
#include "ui/widgets/canvas-input.h"

enum {
    TILE_CURVES = MAX_RUNNERS,
    TICK_MS = 50,
    PLAYBACK_MS = 6000, /* however long the race took */
};

struct _UiRaceView {
    GtkBox parent;
    GtkBox *entrants, *pictures, *curves;
    GtkWidget *start, *cancel, *empty, *body;
    GtkButton *play;
    GtkAdjustment *clock; /* from 0 to 1 over the race */
    GtkInscription *time, *verdict;

    Workbench *workbench;
    GtkDropDown *choices[MAX_RUNNERS];
    UiCanvas *canvases[MAX_RUNNERS + 1];
    guint timer;
};

G_DEFINE_FINAL_TYPE(UiRaceView, ui_race_view, GTK_TYPE_BOX)

static double clock_seconds(const UiRaceView *self)
{
    return gtk_adjustment_get_value(self->clock) * race_seconds(self->workbench->race);
}

static const char *progress_of(const Race *race, guint index)
{
    const Runner *runner = &race->runners[index];
    if (!race->running)
        return _("It did not run.");
    if (index != race->turn)
        return runner->run ? _("Timed.") : _("Waiting its turn.");
    return runner->minimiser ? _("Being timed…") : _("Finding the minimiser to aim at…");
}

static Tile *runner_tile(const Race *race, guint index, double now)
{
    const Runner *runner = &race->runners[index];
    if (race->running || !runner->run)
        return tile_new_message(progress_of(race, index));
    const Run *run = runner->run;
    g_autoptr(Iterate) iterate = timeline_frame(run, timeline_frame_at(run, now));
    const bool has_begun = timeline_seconds(run, iterate) <= now;
    g_autoptr(Field) field =
        has_begun ? field_of_iterate(run->problem, iterate)
                  : field_of_unknown(run->problem, g_new0(double, problem_unknowns(run->problem)));
    Tile *tile = tile_of_field(field, run->problem);
    const StepCounts counts = history_count_steps((const HistoryRow *)run->history->data,
                                                  has_begun ? iterate->row.iteration : 0);
    if (counts.warm_up_steps > 0 && now < runner_seconds(runner))
        tile_set_caption(tile, _("warm-up %d, Newton %d"), counts.warm_up_steps, counts.own_steps);
    else if (counts.warm_up_steps > 0)
        tile_set_caption(tile,
                         run->reached ? _("finished in %s s: warm-up %d, Newton %d")
                                      : _("gave up at %s s: warm-up %d, Newton %d"),
                         number_text(runner_seconds(runner), 3).text, counts.warm_up_steps,
                         counts.own_steps);
    else if (now < runner_seconds(runner))
        tile_set_caption(tile, _("iteration %d"), counts.own_steps);
    else
        tile_set_caption(tile,
                         run->reached
                             ? ngettext("finished in %s s, %u iteration",
                                        "finished in %s s, %u iterations", run->history->len)
                             : ngettext("gave up at %s s, %u iteration",
                                        "gave up at %s s, %u iterations", run->history->len),
                         number_text(runner_seconds(runner), 3).text, run->history->len);
    tile->highlighted = race_has_won(race, runner) && now >= runner_seconds(runner);
    tile->highlight = index;
    return tile;
}

static Tile *curves_tile(const Race *race, double now)
{
    Chart *chart = convergence_chart(
        BY_TIME, (Axis){_("distance to go"), true, .low = RACE_GOAL / 3, .high = 2});
    chart->x.high = 1.02 * race_seconds(race);
    chart->cursor = now;
    for (guint i = 0; i < race->count && !race->running && race->runners[i].run; i++) {
        g_autofree char *name = runner_describe(&race->runners[i]);
        Series *series = chart_add_series(chart, name, SERIES_JOINED_DOTS, i);
        history_add(series, race->runners[i].run, BY_TIME, offsetof(HistoryRow, reference_error));
        while (series->points->len > 1 &&
               g_array_index(series->points, Point, series->points->len - 1).x > now)
            g_array_set_size(series->points, series->points->len - 1);
    }
    if (!chart_is_empty(chart)) {
        Series *goal = chart_add_series(chart, _("finish"), SERIES_DASHED, INK_DIM);
        series_add(goal, 0, RACE_GOAL);
        series_add(goal, chart->x.high, RACE_GOAL);
    }
    return tile_new_chart(
        chart,
        _("The runners are timed one after another, so that they do not compete for cores."));
}

static Tile *build(void *owner, int index)
{
    const UiRaceView *self = owner;
    const Race *race = self->workbench->race;
    if (index == TILE_CURVES)
        return curves_tile(race, clock_seconds(self));
    if (index >= (int)race->count)
        return tile_new_message(NULL);
    Tile *tile = runner_tile(race, index, clock_seconds(self));
    g_autofree char *title = runner_describe(&race->runners[index]);
    tile_set_title(tile, title);
    return tile;
}

static void on_clock_moved(UiRaceView *self)
{
    g_autofree char *time = g_strdup_printf("%s s", number_text(clock_seconds(self), 3).text);
    gtk_inscription_set_text(self->time, time);
    ui_canvas_refresh_all(self);
}

static gboolean on_tick(void *data);

static void set_playing(UiRaceView *self, bool playing)
{
    g_clear_handle_id(&self->timer, g_source_remove);
    if (playing)
        self->timer = g_timeout_add(TICK_MS, on_tick, self);
    gtk_button_set_icon_name(self->play, playing ? "media-playback-pause-symbolic"
                                                 : "media-playback-start-symbolic");
}

static gboolean on_tick(void *data)
{
    UiRaceView *self = data;
    gtk_adjustment_set_value(self->clock,
                             gtk_adjustment_get_value(self->clock) + (double)TICK_MS / PLAYBACK_MS);
    if (gtk_adjustment_get_value(self->clock) >= 1)
        set_playing(self, false);
    return G_SOURCE_CONTINUE;
}

static guint preset_count(void)
{
    guint count = 0;
    while (race_preset_at(count))
        count++;
    return count;
}

/* Each list has nobody, then the presets, then the runs. */
static void fill_choices(UiRaceView *self)
{
    const RunList *runs = self->workbench->runs;
    const Race *race = self->workbench->race;
    g_autoptr(GPtrArray) titles = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_ptr_array_add(titles, g_strdup(_("Nobody")));
    for (guint i = 0; i < preset_count(); i++)
        g_ptr_array_add(titles, g_strdup(_(race_preset_at(i)->title)));
    for (guint i = 0; i < run_list_length(runs); i++)
        g_ptr_array_add(titles, run_label(run_list_at(runs, i)));
    for (guint i = 0; i < MAX_RUNNERS; i++) {
        guint selected = gtk_drop_down_get_selected(self->choices[i]);
        if (race->running &&
            !(i < race->count && g_ptr_array_find_with_equal_func(titles, race->runners[i].title,
                                                                  g_str_equal, &selected)))
            selected = 0;
        drop_down_fill(self->choices[i], (const char *const *)titles->pdata,
                       selected < titles->len ? selected
                       : i < 2                ? i + 1
                                              : 0);
    }
}

static bool has_competition(const Workbench *workbench, guint flags)
{
    return (flags & CHANGED_STATE && live_solve_state(workbench->live) == LIVE_SOLVING) ||
           workbench->sweep_job->running;
}

static void on_changed(UiRaceView *self, guint flags)
{
    const Race *race = self->workbench->race;
    if (flags & CHANGED_RACE || (flags & CHANGED_LIST && gtk_widget_get_mapped(GTK_WIDGET(self))))
        fill_choices(self);
    if (race->running && has_competition(self->workbench, flags)) {
        race_clear(self->workbench->race);
        widget_tell(self, _("The race is off: another solve would have slowed it"));
    }
    if (!(flags & CHANGED_RACE))
        return;
    gtk_widget_set_visible(self->start, !race->running);
    gtk_widget_set_visible(self->cancel, race->running);
    gtk_widget_set_visible(self->empty, race->count == 0);
    gtk_widget_set_visible(self->body, race->count > 0);
    for (guint i = 0; i < MAX_RUNNERS; i++)
        gtk_widget_set_visible(GTK_WIDGET(self->canvases[i]), i < race->count);
    g_autofree char *verdict = race->count > 0 && !race->running ? race_verdict(race) : NULL;
    gtk_inscription_set_text(self->verdict, verdict);
    gtk_adjustment_set_value(self->clock, 0);
    set_playing(self, race->count > 0 && !race->running);
    on_clock_moved(self);
}

static void start(ACTION_ARGUMENTS)
{
    UiRaceView *self = data;
    Workbench *workbench = self->workbench;
    race_clear(workbench->race);
    for (guint i = 0; i < MAX_RUNNERS && setup_source(workbench->setup); i++) {
        const guint choice = gtk_drop_down_get_selected(self->choices[i]);
        if (choice == 0)
            continue;
        const RacePreset *preset = race_preset_at(choice - 1);
        const Settings settings =
            preset ? *setup_settings(workbench->setup)
                   : run_exact_settings(run_list_at(workbench->runs, choice - 1 - preset_count()));
        race_enter(workbench->race,
                   gtk_string_object_get_string(gtk_drop_down_get_selected_item(self->choices[i])),
                   &settings, preset);
    }
    if (workbench->race->count >= 2) {
        workbench_start_race(workbench);
        return;
    }
    race_clear(workbench->race);
    widget_tell(self, _("A race needs at least two runners"));
}

static void cancel(ACTION_ARGUMENTS)
{
    race_clear(UI_RACE_VIEW(data)->workbench->race);
}

static void play(ACTION_ARGUMENTS)
{
    UiRaceView *self = data;
    if (self->workbench->race->count == 0) {
        start(action, parameter, data);
        return;
    }
    if (gtk_adjustment_get_value(self->clock) >= 1)
        gtk_adjustment_set_value(self->clock, 0);
    set_playing(self, !self->timer && !self->workbench->race->running);
}

static void ui_race_view_dispose(GObject *object)
{
    g_clear_handle_id(&UI_RACE_VIEW(object)->timer, g_source_remove);
    G_OBJECT_CLASS(ui_race_view_parent_class)->dispose(object);
}

static void ui_race_view_class_init(UiRaceViewClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = ui_race_view_dispose;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/race-view.ui");
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, entrants);
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, pictures);
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, curves);
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, start);
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, cancel);
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, empty);
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, body);
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, play);
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, clock);
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, time);
    gtk_widget_class_bind_template_child(widget_class, UiRaceView, verdict);
}

static void ui_race_view_init(UiRaceView *self)
{
    static const GActionEntry ACTIONS[] = {{"start", start}, {"cancel", cancel}, {"play", play}};
    static const char *const NAMES[MAX_RUNNERS] = {N_("First runner"), N_("Second runner"),
                                                   N_("Third runner")};
    g_autoptr(UiLink) link = ui_link_new();
    gtk_widget_init_template(GTK_WIDGET(self));
    actions_install(self, "race", ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    shortcuts_add_while_shown(self, "p", "race.play");
    for (int i = 0; i <= MAX_RUNNERS; i++) {
        self->canvases[i] = interactive_canvas_new(link, build, self, i);
        gtk_box_append(i == TILE_CURVES ? self->curves : self->pictures,
                       GTK_WIDGET(self->canvases[i]));
    }
    for (int i = 0; i < MAX_RUNNERS; i++) {
        self->choices[i] = GTK_DROP_DOWN(drop_down_new(_(NAMES[i])));
        gtk_box_append(self->entrants, GTK_WIDGET(self->choices[i]));
    }
    g_signal_connect_object(self->clock, "value-changed", G_CALLBACK(on_clock_moved), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect(self, "map", G_CALLBACK(fill_choices), NULL);
}

GtkWidget *ui_race_view_new(Workbench *workbench)
{
    UiRaceView *self = g_object_new(UI_TYPE_RACE_VIEW, NULL);
    self->workbench = widget_follow(self, workbench, G_CALLBACK(on_changed));
    on_changed(self, CHANGED_RACE);
    return GTK_WIDGET(self);
}
