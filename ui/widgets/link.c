#include "ui/widgets/link.h"

#include "ui/widgets/support.h"

G_DEFINE_FINAL_TYPE(UiLink, ui_link, G_TYPE_OBJECT)

static guint moved_signal;

static void show_look(UiLink *self)
{
    const Look *look = &self->viewport.look;
    g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(self->actions, "colours")),
                              g_variant_new_string(look->map->name));
    g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(self->actions, "scale")),
                              g_variant_new_boolean(look_needs_scale(look)));
    /* Any other look than the plain one always has its scale. */
    actions_enable(self->actions, "scale",
                   look->map == colour_map_at(0) && !look_has_own_contrast(look));
    actions_enable(self->actions, "reset-contrast", look_has_own_contrast(look));
}

static void choose_colours(ACTION_ARGUMENTS)
{
    const ColourMap *map = colour_map_find(g_variant_get_string(parameter, NULL));
    if (map)
        UI_LINK(data)->viewport.look.map = map;
    ui_link_moved(data, false);
}

static void show_scale(ACTION_ARGUMENTS)
{
    UI_LINK(data)->viewport.look.shows_scale = g_variant_get_boolean(parameter);
    ui_link_moved(data, false);
}

static void reset_contrast(ACTION_ARGUMENTS)
{
    Look *look = &UI_LINK(data)->viewport.look;
    look->level = look_plain().level;
    look->width = look_plain().width;
    ui_link_moved(data, false);
}

static void ui_link_finalize(GObject *object)
{
    g_object_unref(UI_LINK(object)->actions);
    G_OBJECT_CLASS(ui_link_parent_class)->finalize(object);
}

static void ui_link_class_init(UiLinkClass *class)
{
    G_OBJECT_CLASS(class)->finalize = ui_link_finalize;
    moved_signal = g_signal_new("moved", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 1, G_TYPE_BOOLEAN);
}

static void ui_link_init(UiLink *self)
{
    static const GActionEntry ACTIONS[] = {{"colours", NULL, "s", "''", choose_colours},
                                           {"scale", NULL, NULL, "false", show_scale},
                                           {"reset-contrast", reset_contrast}};
    self->viewport = viewport_whole();
    self->actions = G_ACTION_MAP(g_simple_action_group_new());
    g_action_map_add_action_entries(self->actions, ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    show_look(self);
}

UiLink *ui_link_new(void)
{
    return g_object_new(UI_TYPE_LINK, NULL);
}

void ui_link_moved(UiLink *self, bool only_pointer)
{
    if (!only_pointer)
        show_look(self);
    g_signal_emit(self, moved_signal, 0, only_pointer);
}

void ui_link_reset(UiLink *self)
{
    self->viewport = viewport_whole();
    ui_link_moved(self, false);
}

static void save_view(UiLink *self, GHashTable *view)
{
    g_hash_table_insert(view, g_strdup(self->key), viewport_to_text(&self->viewport));
}

static void load_view(UiLink *self, GHashTable *view)
{
    if (g_hash_table_contains(view, self->key))
        viewport_from_text(&self->viewport, g_hash_table_lookup(view, self->key));
    ui_link_moved(self, false);
}

void ui_link_keep_in_projects(UiLink *self, Changes *changes, const char *key)
{
    self->key = key;
    g_signal_connect_object(changes, "save-view", G_CALLBACK(save_view), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(changes, "load-view", G_CALLBACK(load_view), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}

void ui_link_offer_actions(UiLink *self, void *widget)
{
    g_object_set_data_full(widget, "link", g_object_ref(self), g_object_unref);
    gtk_widget_insert_action_group(widget, "look", G_ACTION_GROUP(self->actions));
}

GMenuModel *look_menu_new(void)
{
    GMenu *menu = g_menu_new();
    g_autoptr(GMenu) maps = g_menu_new();
    g_autoptr(GMenu) others = g_menu_new();
    for (size_t i = 0; colour_map_at(i); i++) {
        g_autofree char *action = g_strconcat("look.colours::", colour_map_at(i)->name, NULL);
        g_menu_append(maps, _(colour_map_at(i)->title), action);
    }
    g_menu_append(others, _("Show _Scale"), "look.scale");
    g_menu_append(others, _("_Reset Contrast"), "look.reset-contrast");
    g_menu_append_section(menu, NULL, G_MENU_MODEL(maps));
    g_menu_append_section(menu, NULL, G_MENU_MODEL(others));
    return G_MENU_MODEL(menu);
}
