/* Small things that many widgets need. */
#pragma once

#include "app/document/workbench.h"

#include <adwaita.h>

#define APPLICATION_ID "org.pdncg.Workbench"
#define RESOURCE_PATH "/org/pdncg/Workbench"

/* Keeps the workbench alive as long as the widget, and calls `changed(widget, flags)`, unless that
 * is NULL, while the widget is in use. Returns the workbench. */
Workbench *widget_follow(void *widget, Workbench *workbench, GCallback changed);
/* Calls `save(widget, view)` when a project is made and `load` when one is opened. */
void widget_keep_view(void *widget, Workbench *workbench, GCallback save, GCallback load);
/* Has projects keep the choice of a drop-down or a toggle button, under a key that is static. */
void widget_keep_choice(void *widget, Workbench *workbench, const char *key);
/* Its name, also for screen readers, and unless NULL its tooltip. */
void widget_describe(void *widget, const char *name, const char *tooltip);
/* Its "name" property if that was set, or else that name, or its type's. */
const char *widget_name(void *widget);
/* The dispose function of a widget whose children are its own. */
void widget_drop_children(void *widget);
GtkWidget *icon_button_new(const char *icon, const char *name, const char *action);
/* Its label shortens when there is no room. */
GtkWidget *drop_down_new(const char *name);
/* Leaves the list alone if it already has these titles. */
void drop_down_fill(GtkDropDown *drop_down, const char *const *titles, guint selected);
/* The same for titles that are marked with N_(). */
void drop_down_fill_marked(GtkDropDown *drop_down, const char *const *titles, guint selected);
/* Takes the surface, an image. */
GdkTexture *texture_from_surface(cairo_surface_t *surface);

/* An error's message as valid text, with a capital where it begins with a plain word, and a stop.
 */
char *sentence_from(const char *message);
/* A passing note, and a failure that stays until it is dismissed. */
void widget_tell(void *widget, const char *format, ...) G_GNUC_PRINTF(2, 3);
void widget_complain(void *widget, const GError *error);

/* An action on a file takes its URI, or "" to ask the user and be activated again. This returns the
 * path, or NULL while asking. A `suggested_name` asks where to save. */
char *action_path(void *widget, const char *action, GVariant *uri, const char *title,
                  const char *suggested_name);
/* Asks for a folder, and activates the action with its URI. */
void action_ask_folder(void *widget, const char *action, const char *title);
void shortcut_add(GtkEventController *controller, const char *keys, const char *action);
/* For an action of the widget's own. The keys work wherever the focus is. */
void shortcuts_add_while_shown(void *widget, const char *keys, const char *action);

void actions_enable(GActionMap *actions, const char *name, bool enabled);
/* The action is enabled while a boolean property is true. */
void actions_bind_enabled(GActionMap *actions, const char *name, void *object,
                          const char *property);
/* Inserts a new group, which the widget owns. */
GActionMap *actions_install(void *widget, const char *prefix, const GActionEntry *entries,
                            size_t count, void *data);

#define ACTION_ARGUMENTS                                                                           \
    GSimpleAction *action G_GNUC_UNUSED, GVariant *parameter G_GNUC_UNUSED, void *data
/* GTK 4.18 names a menu item by a label that it hides from screen readers, which then get no name.
 * After this, every menu item is named as it appears. */
void menu_items_keep_names(void);
/* GTK leaves the focus in a submenu that has closed, where no key reaches the window. After this,
 * every popover gives it back. */
void popovers_return_focus(void);
