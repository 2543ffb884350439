#include "ui/shell/application.h"

#include "app/jobs/task.h"
#include "ui/dialogs/help-dialogs.h"
#include "ui/shell/file-actions.h"
#include "ui/shell/window.h"
#include "ui/widgets/support.h"
#include <glib/gi18n.h>

struct _UiApplication {
    AdwApplication parent;
    GSettings *preferences;
};

G_DEFINE_FINAL_TYPE(UiApplication, ui_application, ADW_TYPE_APPLICATION)

/* In a build folder the schema lies in resources/, beside the program's own folder. */
static GSettings *open_preferences(void)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = g_path_get_dirname(program ? program : ".");
    GSettingsSchemaSource *installed = g_settings_schema_source_get_default();
    static const char *const NEARBY[] = {"../resources", "../share/glib-2.0/schemas"};
    g_autoptr(GSettingsSchema) schema = NULL;
    for (size_t i = 0; !schema && i < G_N_ELEMENTS(NEARBY); i++) {
        g_autofree char *path = g_build_filename(folder, NEARBY[i], NULL);
        g_autoptr(GSettingsSchemaSource) source =
            g_settings_schema_source_new_from_directory(path, NULL, FALSE, NULL);
        schema = source ? g_settings_schema_source_lookup(source, APPLICATION_ID, FALSE) : NULL;
    }
    if (!schema && installed)
        schema = g_settings_schema_source_lookup(installed, APPLICATION_ID, TRUE);
    return schema ? g_settings_new_full(schema, NULL, NULL) : NULL;
}

/* It opens on the phantom, which also stays if a file turns out to be unreadable. */
static void open_window(GApplication *application, GFile *file)
{
    UiApplication *self = UI_APPLICATION(application);
    if (!self->preferences) {
        g_printerr(_("pdncg-workbench: its settings schema is missing; run glib-compile-schemas "
                     "where it was installed\n"));
        return;
    }
    UiWindow *window = ui_window_new(GTK_APPLICATION(self), self->preferences);
    g_autofree char *uri = file ? g_file_get_uri(file) : NULL;
    gtk_window_present(GTK_WINDOW(window));
    gtk_widget_activate_action(GTK_WIDGET(window), "file.example", "s", example_at(0)->name);
    if (uri)
        gtk_widget_activate_action(GTK_WIDGET(window), "file.open", "s", uri);
    else
        file_actions_offer_recovery(GTK_WINDOW(window), ui_window_document(window));
}

static void activate(GApplication *application)
{
    open_window(application, NULL);
}

static void open_files(GApplication *application, GFile **files, int count,
                       const char *hint G_GNUC_UNUSED)
{
    for (int i = 0; i < count; i++)
        open_window(application, files[i]);
}

static void show_about(ACTION_ARGUMENTS)
{
    about_dialog_present(gtk_application_get_active_window(data));
}

static void suit_display(GdkDisplay *display)
{
    if (gdk_display_is_composited(display))
        return;
    g_autoptr(GtkCssProvider) style = gtk_css_provider_new();
    gtk_css_provider_load_from_resource(style, RESOURCE_PATH "/opaque.css");
    gtk_style_context_add_provider_for_display(display, GTK_STYLE_PROVIDER(style),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static void startup(GApplication *application)
{
    static const GActionEntry ACTIONS[] = {{"about", show_about}};
    G_APPLICATION_CLASS(ui_application_parent_class)->startup(application);
    UI_APPLICATION(application)->preferences = open_preferences();
    g_action_map_add_action_entries(G_ACTION_MAP(application), ACTIONS, G_N_ELEMENTS(ACTIONS),
                                    application);
    gtk_window_set_default_icon_name(APPLICATION_ID);
    menu_items_keep_names();
    popovers_return_focus();
    suit_display(gdk_display_get_default());
}

/* Files that are being written are finished first. */
static void shut_down(GApplication *application)
{
    tasks_finish();
    G_APPLICATION_CLASS(ui_application_parent_class)->shutdown(application);
}

static int handle_local_options(GApplication *application G_GNUC_UNUSED, GVariantDict *options)
{
    if (!g_variant_dict_contains(options, "version"))
        return -1;
    g_print("pdncg-workbench %s\n", PDNCG_VERSION);
    return 0;
}

static void ui_application_finalize(GObject *object)
{
    g_clear_object(&UI_APPLICATION(object)->preferences);
    G_OBJECT_CLASS(ui_application_parent_class)->finalize(object);
}

static void ui_application_class_init(UiApplicationClass *class)
{
    GApplicationClass *application_class = G_APPLICATION_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = ui_application_finalize;
    application_class->startup = startup;
    application_class->shutdown = shut_down;
    application_class->activate = activate;
    application_class->open = open_files;
    application_class->handle_local_options = handle_local_options;
}

static void ui_application_init(UiApplication *self)
{
    GApplication *application = G_APPLICATION(self);
    g_application_set_option_context_parameter_string(application, "[FILE]");
    g_application_set_option_context_summary(
        application,
        _("Reconstruct a picture or a signal from few measurements, and watch it happen.\n"
          "FILE is a picture, a sound, measurements, a project or a lesson."));
    g_application_add_main_option(application, "version", 0, 0, G_OPTION_ARG_NONE,
                                  _("Print the version"), NULL);
}

/* GTK 4.16 renamed the switch that keeps it from loading a driver at all. */
void ui_avoid_opengl(void)
{
    g_setenv("GSK_RENDERER", "cairo", FALSE);
    if (gtk_get_minor_version() < 16)
        g_setenv("GDK_DEBUG", "gl-disable", FALSE);
    else
        g_setenv("GDK_DISABLE", "gl", FALSE);
}

GApplication *ui_application_new(void)
{
    g_set_application_name("pdNCG Workbench");
    return g_object_new(UI_TYPE_APPLICATION, "application-id", APPLICATION_ID, "flags",
                        G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE, NULL);
}
