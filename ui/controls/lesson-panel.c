#include "ui/controls/lesson-panel.h"

#include "ui/displays/display.h"

enum {
    MOST_IN_A_ROW = 3
};

struct _UiLessonPanel {
    GtkBox parent;
    GtkLabel *lesson_title, *title, *text, *invitation, *outcome, *place;
    GtkWidget *doubt, *invitation_box, *try_button, *working, *back;
    GtkButton *next;
    GtkAdjustment *scroll;
    LessonPlayer *player;
    GActionMap *actions;
};

G_DEFINE_FINAL_TYPE(UiLessonPanel, ui_lesson_panel, GTK_TYPE_BOX)

/* NULL hides the label. */
static void show_text(GtkLabel *label, const char *text)
{
    gtk_widget_set_visible(GTK_WIDGET(label), text != NULL);
    if (text && !g_str_equal(text, gtk_label_get_text(label)))
        gtk_label_set_text(label, text);
}

static void show_filled(GtkLabel *label, const char *text, QuantityReader reader)
{
    g_autofree char *filled = text ? lesson_text_fill(text, reader, NULL) : NULL;
    show_text(label, filled);
}

static void on_changed(UiLessonPanel *self, guint flags G_GNUC_UNUSED)
{
    const Lesson *lesson = lesson_player_lesson(self->player);
    const LessonStep *step = lesson_player_step(self->player);
    actions_enable(self->actions, "move", step != NULL);
    if (!step)
        return;
    const QuantityReader own = lesson_player_own_quantities(self->player);
    const int position = lesson_player_position(self->player), count = (int)lesson->steps->len;
    g_autofree char *place = g_strdup_printf(_("%d of %d"), position + 1, count);
    show_text(self->lesson_title, lesson->title);
    show_text(self->title, step->title);
    show_text(self->place, place);
    show_filled(self->text, step->text, own);
    show_filled(self->invitation, step->invitation, own);
    show_filled(self->outcome, lesson_player_has_outcome(self->player) ? step->outcome : NULL,
                lesson_player_live_quantities(self->player));
    gtk_widget_set_visible(self->doubt, claim_judge(step->claim, own, NULL) == VERDICT_FALSE);
    gtk_widget_set_visible(self->invitation_box, step->invitation != NULL);
    gtk_widget_set_visible(self->try_button, step->change != NULL);
    gtk_widget_set_visible(self->working, lesson_player_is_working(self->player));
    gtk_widget_set_sensitive(self->back, position > 0);
    gtk_button_set_label(self->next, position + 1 < count ? _("Next")
                                     : lesson->next       ? _("Next Lesson")
                                                          : _("Done"));
}

/* Where the text outgrows the panel, as on a projector, the newest part is kept in view. */
static void on_text_resized(UiLessonPanel *self)
{
    const bool has_outcome = gtk_widget_get_visible(GTK_WIDGET(self->outcome));
    gtk_adjustment_set_value(self->scroll,
                             has_outcome ? gtk_adjustment_get_upper(self->scroll) : 0);
}

static bool check_row(char **names, GError **error)
{
    if (names && g_strv_length(names) > MOST_IN_A_ROW)
        return app_fail(error, APP_ERROR_INPUT, _("a row holds at most %d displays"),
                        MOST_IN_A_ROW);
    for (; names && *names; names++)
        if (!display_find(*names))
            return app_fail(error, APP_ERROR_INPUT, _("there is no display “%s”"), *names);
    return true;
}

static bool check_displays(const Lesson *lesson, GError **error)
{
    for (guint i = 0; i < lesson->steps->len; i++) {
        const LessonStep *step = &g_array_index(lesson->steps, LessonStep, i);
        if (step->pictures && step->plots && !*step->pictures && !*step->plots)
            app_fail(error, APP_ERROR_INPUT, _("Pictures and Plots cannot both be empty"));
        else if (check_row(step->pictures, error) && check_row(step->plots, error))
            continue;
        g_prefix_error(error, "%s: [%s]: ", lesson->file_name, step->group);
        return false;
    }
    return true;
}

static void play_file(UiLessonPanel *self, const char *uri)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Lesson) lesson = lesson_load(uri, &error);
    if (lesson && check_displays(lesson, &error))
        lesson_player_play(self->player, g_steal_pointer(&lesson));
    else
        widget_complain(self, error);
}

static void start(ACTION_ARGUMENTS)
{
    play_file(data, g_variant_get_string(parameter, NULL));
}

/* Past the last step comes the next lesson, or the end. */
static void move(ACTION_ARGUMENTS)
{
    LessonPlayer *player = UI_LESSON_PANEL(data)->player;
    const Lesson *lesson = lesson_player_lesson(player);
    const int position = lesson_player_position(player) + g_variant_get_int32(parameter);
    if (position < (int)lesson->steps->len)
        lesson_player_go(player, position);
    else if (lesson->next)
        play_file(data, lesson->next);
    else
        lesson_player_play(player, NULL);
}

static void try_change(ACTION_ARGUMENTS)
{
    lesson_player_try(UI_LESSON_PANEL(data)->player);
}

static void leave(ACTION_ARGUMENTS)
{
    lesson_player_play(UI_LESSON_PANEL(data)->player, NULL);
}

static void ui_lesson_panel_class_init(UiLessonPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/lesson-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, lesson_title);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, title);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, text);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, invitation);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, outcome);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, place);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, invitation_box);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, try_button);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, back);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, next);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, doubt);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, working);
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, scroll);
}

static void ui_lesson_panel_init(UiLessonPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_object(self->scroll, "changed", G_CALLBACK(on_text_resized), self,
                            G_CONNECT_SWAPPED);
}

GtkWidget *ui_lesson_panel_new(GtkWidget *window, Workbench *workbench, LessonPlayer *player)
{
    static const GActionEntry ACTIONS[] = {
        {"start", start, "s"}, {"move", move, "i"}, {"try", try_change}, {"leave", leave}};
    UiLessonPanel *self = g_object_new(UI_TYPE_LESSON_PANEL, NULL);
    self->player = player;
    self->actions = actions_install(window, "lesson", ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    widget_follow(self, workbench, G_CALLBACK(on_changed));
    on_changed(self, CHANGED_STEP);
    return GTK_WIDGET(self);
}
