#include "ui/widgets/support.h"

Workbench *widget_follow(void *widget, Workbench *workbench, GCallback changed)
{
    g_object_set_data_full(widget, "workbench", g_object_ref(workbench), g_object_unref);
    if (changed)
        workbench_listen(workbench, changed, widget);
    return workbench;
}

void widget_keep_view(void *widget, Workbench *workbench, GCallback save, GCallback load)
{
    g_signal_connect_object(workbench->changes, "save-view", save, widget, G_CONNECT_SWAPPED);
    g_signal_connect_object(workbench->changes, "load-view", load, widget, G_CONNECT_SWAPPED);
}

static void save_choice(void *widget, GHashTable *view)
{
    const guint choice = GTK_IS_DROP_DOWN(widget) ? gtk_drop_down_get_selected(widget)
                                                  : (guint)gtk_toggle_button_get_active(widget);
    g_hash_table_insert(view, g_strdup(g_object_get_data(widget, "key")),
                        g_strdup_printf("%u", choice));
}

static void load_choice(void *widget, GHashTable *view)
{
    const char *text = g_hash_table_lookup(view, g_object_get_data(widget, "key"));
    const guint count =
        GTK_IS_DROP_DOWN(widget) ? g_list_model_get_n_items(gtk_drop_down_get_model(widget)) : 2;
    guint64 choice = 0;
    if (!text || !g_ascii_string_to_unsigned(text, 10, 0, count - 1, &choice, NULL))
        return;
    if (GTK_IS_DROP_DOWN(widget))
        gtk_drop_down_set_selected(widget, (guint)choice);
    else
        gtk_toggle_button_set_active(widget, choice != 0);
}

void widget_keep_choice(void *widget, Workbench *workbench, const char *key)
{
    g_object_set_data(widget, "key", (char *)key);
    widget_keep_view(widget, workbench, G_CALLBACK(save_choice), G_CALLBACK(load_choice));
}

void widget_describe(void *widget, const char *name, const char *tooltip)
{
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
    /* GTK would keep each widget name for good, and every run brings new ones. */
    g_object_set_data_full(widget, "name", g_strdup(name), g_free);
    if (tooltip)
        gtk_widget_set_tooltip_text(widget, tooltip);
}

const char *widget_name(void *widget)
{
    const char *own = gtk_widget_get_name(widget), *described = g_object_get_data(widget, "name");
    return described && g_str_equal(own, G_OBJECT_TYPE_NAME(widget)) ? described : own;
}

static gboolean name_menu_item(GSignalInvocationHint *hint G_GNUC_UNUSED, guint count G_GNUC_UNUSED,
                               const GValue *values, void *data G_GNUC_UNUSED)
{
    GtkAccessible *item = g_value_get_object(values);
    const GtkAccessibleRole role = gtk_accessible_get_accessible_role(item);
    if (role != GTK_ACCESSIBLE_ROLE_MENU_ITEM && role != GTK_ACCESSIBLE_ROLE_MENU_ITEM_CHECKBOX &&
        role != GTK_ACCESSIBLE_ROLE_MENU_ITEM_RADIO)
        return TRUE;
    GtkWidget *label = gtk_widget_get_first_child(GTK_WIDGET(item));
    while (label && !GTK_IS_LABEL(label))
        label = gtk_widget_get_next_sibling(label);
    if (label) {
        gtk_accessible_reset_relation(item, GTK_ACCESSIBLE_RELATION_LABELLED_BY);
        gtk_accessible_update_property(item, GTK_ACCESSIBLE_PROPERTY_LABEL,
                                       gtk_label_get_text(GTK_LABEL(label)), -1);
    }
    return TRUE;
}

void menu_items_keep_names(void)
{
    static gulong hook;
    if (hook)
        return;
    g_type_class_ref(GTK_TYPE_WIDGET);
    hook = g_signal_add_emission_hook(g_signal_lookup("map", GTK_TYPE_WIDGET), 0, name_menu_item,
                                      NULL, NULL);
}

static gboolean free_focus(void *window)
{
    GtkWidget *focus = gtk_window_get_focus(window);
    if (focus && !gtk_widget_get_mapped(focus) && gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER))
        gtk_window_set_focus(window, NULL);
    return G_SOURCE_REMOVE;
}

static void check_focus_soon(void *window)
{
    g_idle_add_full(G_PRIORITY_HIGH, free_focus, g_object_ref(window), g_object_unref);
}

/* The focus may also move within the closed menu, a frame later. */
static gboolean on_popover_closed(GSignalInvocationHint *hint G_GNUC_UNUSED,
                                  guint count G_GNUC_UNUSED, const GValue *values,
                                  void *data G_GNUC_UNUSED)
{
    GtkRoot *root = gtk_widget_get_root(g_value_get_object(values));
    if (!GTK_IS_WINDOW(root) || gtk_widget_in_destruction(GTK_WIDGET(root)))
        return TRUE;
    g_signal_handlers_disconnect_by_func(root, check_focus_soon, NULL);
    g_signal_connect(root, "notify::focus-widget", G_CALLBACK(check_focus_soon), NULL);
    check_focus_soon(root);
    return TRUE;
}

void popovers_return_focus(void)
{
    static gulong hook;
    if (hook)
        return;
    g_type_class_ref(GTK_TYPE_POPOVER);
    hook = g_signal_add_emission_hook(g_signal_lookup("closed", GTK_TYPE_POPOVER), 0,
                                      on_popover_closed, NULL, NULL);
}

void widget_drop_children(void *widget)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(widget));)
        gtk_widget_unparent(child);
}

GtkWidget *icon_button_new(const char *icon, const char *name, const char *action)
{
    GtkWidget *button = gtk_button_new_from_icon_name(icon);
    gtk_widget_add_css_class(button, "flat");
    widget_describe(button, name, name);
    if (action)
        gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), action);
    return button;
}

static void set_up_choice(GtkListItemFactory *factory G_GNUC_UNUSED, GtkListItem *item,
                          void *shortens)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
                                    shortens ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE,
                                    "max-width-chars", shortens ? 22 : -1, NULL);
    gtk_list_item_set_child(item, label);
}

static void bind_choice(GtkListItemFactory *factory G_GNUC_UNUSED, GtkListItem *item)
{
    GtkWidget *label = gtk_list_item_get_child(item), *row = gtk_widget_get_parent(label);
    const char *title = gtk_string_object_get_string(gtk_list_item_get_item(item));
    gtk_label_set_text(GTK_LABEL(label), title);
    if (row)
        gtk_accessible_update_property(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_PROPERTY_LABEL, title,
                                       -1);
}

static GtkListItemFactory *choice_factory(bool shortens)
{
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(set_up_choice), GINT_TO_POINTER(shortens));
    g_signal_connect(factory, "bind", G_CALLBACK(bind_choice), NULL);
    return factory;
}

GtkWidget *drop_down_new(const char *name)
{
    g_autoptr(GtkListItemFactory) shown = choice_factory(true);
    g_autoptr(GtkListItemFactory) listed = choice_factory(false);
    GtkWidget *drop_down = gtk_drop_down_new(G_LIST_MODEL(gtk_string_list_new(NULL)), NULL);
    g_object_set(drop_down, "factory", shown, "list-factory", listed, NULL);
    /* Later versions of GTK would call it by its choice, and not say what is chosen. */
    gtk_accessible_reset_relation(GTK_ACCESSIBLE(drop_down), GTK_ACCESSIBLE_RELATION_LABELLED_BY);
    widget_describe(drop_down, name, NULL);
    widget_describe(gtk_widget_get_first_child(drop_down), name, NULL);
    return drop_down;
}

void drop_down_fill(GtkDropDown *drop_down, const char *const *titles, guint selected)
{
    GtkStringList *list = GTK_STRING_LIST(gtk_drop_down_get_model(drop_down));
    const guint count = g_list_model_get_n_items(G_LIST_MODEL(list));
    guint same = 0;
    while (titles[same] && g_strcmp0(titles[same], gtk_string_list_get_string(list, same)) == 0)
        same++;
    if (titles[same] || same < count)
        gtk_string_list_splice(list, same, count - same, titles + same);
    gtk_drop_down_set_selected(drop_down, selected);
}

GdkTexture *texture_from_surface(cairo_surface_t *surface)
{
    cairo_surface_flush(surface);
    const int height = cairo_image_surface_get_height(surface),
              width = cairo_image_surface_get_width(surface);
    const size_t stride = cairo_image_surface_get_stride(surface);
    g_autoptr(GBytes) bytes =
        g_bytes_new_with_free_func(cairo_image_surface_get_data(surface), stride * height,
                                   (GDestroyNotify)cairo_surface_destroy, surface);
    return gdk_memory_texture_new(width, height, GDK_MEMORY_DEFAULT, bytes, stride);
}

char *sentence_from(const char *message)
{
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    if (g_regex_match_simple("^(the|an?|no|this|there|it) ", valid, 0, 0))
        valid[0] = g_ascii_toupper(valid[0]);
    return g_strconcat(valid, *valid && !g_str_has_suffix(valid, ".") ? "." : "", NULL);
}

void widget_tell(void *widget, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    gtk_widget_activate_action(widget, "win.tell", "s", valid);
}

void widget_complain(void *widget, const GError *error)
{
    g_autofree char *valid = g_utf8_make_valid(error->message, -1);
    gtk_widget_activate_action(widget, "win.complain", "s", valid);
}

static void on_chosen(GtkWidget *widget, int response, GtkFileChooser *chooser)
{
    g_autoptr(GFile) file =
        response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(chooser) : NULL;
    g_autofree char *uri = file ? g_file_get_uri(file) : NULL;
    if (uri)
        gtk_widget_activate_action(widget, g_object_get_data(G_OBJECT(chooser), "action"), "s",
                                   uri);
}

static void dismiss_chooser(void *chooser)
{
    gtk_native_dialog_destroy(chooser);
    g_object_unref(chooser);
}

static void ask_for_file(void *widget, const char *action, const char *title,
                         GtkFileChooserAction kind, const char *suggested_name)
{
    GtkRoot *window = gtk_widget_get_root(widget);
    GtkFileChooserNative *chooser =
        gtk_file_chooser_native_new(title, GTK_WINDOW(window), kind, NULL, NULL);
    if (suggested_name)
        gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(chooser), suggested_name);
    g_object_set_data_full(G_OBJECT(chooser), "action", g_strdup(action), g_free);
    g_object_set_data_full(G_OBJECT(window), "chooser", chooser, dismiss_chooser);
    g_signal_connect_object(chooser, "response", G_CALLBACK(on_chosen), widget, G_CONNECT_SWAPPED);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void action_ask_folder(void *widget, const char *action, const char *title)
{
    ask_for_file(widget, action, title, GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, NULL);
}

char *action_path(void *widget, const char *action, GVariant *uri, const char *title,
                  const char *suggested_name)
{
    if (*g_variant_get_string(uri, NULL)) {
        g_autoptr(GFile) file = g_file_new_for_uri(g_variant_get_string(uri, NULL));
        if (!g_file_peek_path(file))
            gtk_widget_activate_action(widget, "win.complain", "s",
                                       _("Only files on this computer can be used."));
        return g_file_get_path(file);
    }
    ask_for_file(widget, action, title,
                 suggested_name ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN,
                 suggested_name);
    return NULL;
}

void actions_enable(GActionMap *actions, const char *name, bool enabled)
{
    g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(actions, name)),
                                enabled);
}

void actions_bind_enabled(GActionMap *actions, const char *name, void *object, const char *property)
{
    g_object_bind_property(object, property, g_action_map_lookup_action(actions, name), "enabled",
                           G_BINDING_SYNC_CREATE);
}

/* GTK's menus keep a widget's actions alive after the widget, and with them all that they hold. */
static void remove_actions(GtkWidget *widget, const char *prefix)
{
    gtk_widget_insert_action_group(widget, prefix, NULL);
}

GActionMap *actions_install(void *widget, const char *prefix, const GActionEntry *entries,
                            size_t count, void *data)
{
    g_autoptr(GSimpleActionGroup) group = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(group), entries, (int)count, data);
    gtk_widget_insert_action_group(widget, prefix, G_ACTION_GROUP(group));
    g_signal_connect(widget, "destroy", G_CALLBACK(remove_actions), (char *)prefix);
    return G_ACTION_MAP(group);
}

void shortcut_add(GtkEventController *controller, const char *keys, const char *action)
{
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;
    g_action_parse_detailed_name(action, &name, &target, NULL);
    GtkShortcut *shortcut =
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string(keys), gtk_named_action_new(name));
    gtk_shortcut_set_arguments(shortcut, target);
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(controller), shortcut);
}

void shortcuts_add_while_shown(void *widget, const char *keys, const char *action)
{
    GtkEventController *controller = gtk_shortcut_controller_new();
    gtk_shortcut_controller_set_scope(GTK_SHORTCUT_CONTROLLER(controller),
                                      GTK_SHORTCUT_SCOPE_GLOBAL);
    shortcut_add(controller, keys, action);
    gtk_widget_add_controller(widget, controller);
}

void drop_down_fill_marked(GtkDropDown *drop_down, const char *const *titles, guint selected)
{
    g_autoptr(GPtrArray) translated = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (; *titles; titles++)
        g_ptr_array_add(translated, _(*titles));
    drop_down_fill(drop_down, (const char *const *)translated->pdata, selected);
}
