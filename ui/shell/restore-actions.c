#include "ui/shell/restore-actions.h"

#include "ui/controls/mode-switch.h"

typedef struct {
    GtkWidget *window;
    Workbench *workbench;
    GSettings *preferences;
    GSimpleAction *brush, *mode;
} Context;

static void set_brush(const Context *context, const char *name)
{
    Brush *brush = painter_brush(context->workbench->painter);
    brush->is_held = *name != 0;
    brush->erases = g_str_equal(name, "erase");
    g_simple_action_set_state(context->brush, g_variant_new_string(name));
}

/* Choosing the brush that is held puts it down. */
static void choose_brush(ACTION_ARGUMENTS)
{
    g_autoptr(GVariant) state = g_action_get_state(G_ACTION(action));
    set_brush(data, g_variant_equal(state, parameter) ? "" : g_variant_get_string(parameter, NULL));
}

static void undo(ACTION_ARGUMENTS)
{
    edit_history_undo(((Context *)data)->workbench->history);
}

static void reset(ACTION_ARGUMENTS)
{
    setup_set_mask(((Context *)data)->workbench->setup, NULL, 0);
}

static void reopen_with(const Context *context, const char *flag, const char *value)
{
    if (value)
        gtk_widget_activate_action_variant(
            context->window, "file.reopen",
            g_variant_new_bytestring_array((const char *[]){flag, value}, 2));
}

static void open_psf(ACTION_ARGUMENTS)
{
    g_autofree char *path = action_path(((Context *)data)->window, "restore.psf", parameter,
                                        _("Open a Point-Spread Function"), NULL);
    reopen_with(data, "--psf", path);
}

static void open_mask(ACTION_ARGUMENTS)
{
    g_autofree char *path = action_path(((Context *)data)->window, "restore.mask", parameter,
                                        _("Open a Mask of the Holes"), NULL);
    reopen_with(data, "--mask", path);
}

static void choose_mode(ACTION_ARGUMENTS)
{
    const Context *context = data;
    g_autoptr(GVariant) state = g_action_get_state(G_ACTION(action));
    g_settings_set_value(context->preferences, MODE_KEY, parameter);
    if (!g_variant_equal(state, parameter))
        reopen_with(context, "--as", g_variant_get_string(parameter, NULL));
}

static void on_changed(GObject *actions, guint flags)
{
    const Context *context = g_object_get_data(actions, "context");
    const Source *source = setup_source(context->workbench->setup);
    if (flags & CHANGED_SOURCE)
        set_brush(context, "");
    if (flags & CHANGED_SLICE)
        g_simple_action_set_state(
            context->mode, g_variant_new_string(source->content->picture ? "picture" : "original"));
}

static void follow_preference(Document *document, const char *key, GSettings *preferences)
{
    g_autofree char *mode = g_settings_get_string(preferences, key);
    document_restore_pictures(document, g_str_equal(mode, "picture"));
}

void restore_actions_install(GtkWidget *window, Workbench *workbench, Document *document,
                             GSettings *preferences)
{
    static const GActionEntry ACTIONS[] = {{"brush", choose_brush, "s", "''"},
                                           {"undo", undo},
                                           {"reset", reset},
                                           {"psf", open_psf, "s"},
                                           {"mask", open_mask, "s"}};
    static const GActionEntry MODE[] = {{"as", NULL, "s", "'original'", choose_mode}};
    Context *context = g_new(Context, 1);
    GActionMap *actions =
        actions_install(window, "restore", ACTIONS, G_N_ELEMENTS(ACTIONS), context);
    GActionMap *mode = actions_install(window, "mode", MODE, G_N_ELEMENTS(MODE), context);
    *context = (Context){window, workbench, preferences,
                         G_SIMPLE_ACTION(g_action_map_lookup_action(actions, "brush")),
                         G_SIMPLE_ACTION(g_action_map_lookup_action(mode, "as"))};
    g_object_set_data_full(G_OBJECT(actions), "context", context, g_free);
    widget_follow(actions, workbench, G_CALLBACK(on_changed));
    actions_bind_enabled(actions, "undo", workbench->history, "can-undo-stroke");
    actions_bind_enabled(actions, "reset", workbench->setup, "has-mask");
    g_signal_connect_object(preferences, "changed::" MODE_KEY, G_CALLBACK(follow_preference),
                            document, G_CONNECT_SWAPPED);
    follow_preference(document, MODE_KEY, preferences);
}
