#include "ui/controls/lesson-panel.h"

#include "ui/displays/display.h"

struct _UiLessonPanel {
    GtkBox parent;
    GtkLabel *lesson_title, *title, *text, *invitation, *outcome, *place;
    GtkWidget *invitation_box, *try_button, *back, *next, *finish;
    Tutor *tutor;
};

G_DEFINE_FINAL_TYPE(UiLessonPanel, ui_lesson_panel, GTK_TYPE_BOX)

static void show_text(GtkLabel *label, const FigureScope *scope, const char *text)
{
    g_autofree char *filled = text && scope ? figures_fill(scope, text) : g_strdup(text);
    gtk_widget_set_visible(GTK_WIDGET(label), filled != NULL);
    if (filled && !g_str_equal(filled, gtk_label_get_text(label)))
        gtk_label_set_text(label, filled);
}

static void on_changed(UiLessonPanel *self, guint flags G_GNUC_UNUSED)
{
    const LessonStep *step = tutor_step(self->tutor);
    if (!step)
        return;
    const FigureScope scope = tutor_scope(self->tutor);
    const int position = tutor_position(self->tutor),
              count = (int)tutor_lesson(self->tutor)->steps->len;
    g_autofree char *place = g_strdup_printf("%d of %d", position + 1, count);
    show_text(self->lesson_title, NULL, tutor_lesson(self->tutor)->title);
    show_text(self->title, NULL, step->title);
    show_text(self->place, NULL, place);
    show_text(self->text, &scope, step->text);
    show_text(self->invitation, &scope, step->invitation);
    show_text(self->outcome, &scope, tutor_has_outcome(self->tutor) ? step->outcome : NULL);
    gtk_widget_set_visible(self->invitation_box, step->invitation != NULL);
    gtk_widget_set_visible(self->try_button, step->change != NULL);
    gtk_widget_set_child_visible(self->back, position > 0);
    gtk_widget_set_visible(self->next, position + 1 < count);
    gtk_widget_set_visible(self->finish, position + 1 == count);
}

static const char *unknown_display(char *const *names)
{
    while (names && *names && display_find(*names))
        names++;
    return names ? *names : NULL;
}

static bool check_displays(const Lesson *lesson, GError **error)
{
    for (guint i = 0; i < lesson->steps->len; i++) {
        const LessonStep *step = &g_array_index(lesson->steps, LessonStep, i);
        const char *name = unknown_display(step->pictures) ? unknown_display(step->pictures)
                                                           : unknown_display(step->plots);
        if (name)
            return app_fail(error, APP_ERROR_INPUT, "%s, step %u: there is no display “%s”",
                            lesson->title, i + 1, name);
        if (step->pictures && step->plots && !*step->pictures && !*step->plots)
            return app_fail(error, APP_ERROR_INPUT, "%s, step %u: it shows nothing", lesson->title,
                            i + 1);
    }
    return true;
}

static void start(ACTION_ARGUMENTS)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Lesson) lesson = lesson_load(g_variant_get_string(parameter, NULL), &error);
    if (lesson && check_displays(lesson, &error))
        tutor_play(UI_LESSON_PANEL(data)->tutor, g_steal_pointer(&lesson));
    else
        widget_complain(data, error);
}

static void move(ACTION_ARGUMENTS)
{
    Tutor *tutor = UI_LESSON_PANEL(data)->tutor;
    tutor_go(tutor, tutor_position(tutor) + g_variant_get_int32(parameter));
}

static void try_change(ACTION_ARGUMENTS)
{
    tutor_try(UI_LESSON_PANEL(data)->tutor);
}

static void leave(ACTION_ARGUMENTS)
{
    tutor_play(UI_LESSON_PANEL(data)->tutor, NULL);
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
    gtk_widget_class_bind_template_child(widget_class, UiLessonPanel, finish);
}

static void ui_lesson_panel_init(UiLessonPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *ui_lesson_panel_new(GtkWidget *window, Workbench *workbench, Tutor *tutor)
{
    static const GActionEntry ACTIONS[] = {
        {"start", start, "s"}, {"move", move, "i"}, {"try", try_change}, {"leave", leave}};
    UiLessonPanel *self = g_object_new(UI_TYPE_LESSON_PANEL, NULL);
    self->tutor = tutor;
    widget_follow(self, workbench, G_CALLBACK(on_changed));
    actions_install(window, "lesson", ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    return GTK_WIDGET(self);
}
