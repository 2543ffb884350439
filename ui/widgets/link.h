/* A viewport that several canvases share. */
#pragma once

#include "app/jobs/changes.h"
#include "ui/draw/viewport.h"

#include <gio/gio.h>

/* Its signal "moved" says whether only the pointer did. */
#define UI_TYPE_LINK (ui_link_get_type())
G_DECLARE_FINAL_TYPE(UiLink, ui_link, UI, LINK, GObject)

struct _UiLink {
    GObject parent;
    Viewport viewport;
    GActionMap *actions;
    const char *key; /* in a project; or NULL */
};

UiLink *ui_link_new(void);
/* Call after changing the viewport. */
void ui_link_moved(UiLink *self, bool only_pointer);
void ui_link_reset(UiLink *self);
/* Has projects keep the viewport, under a key that is static. */
void ui_link_keep_in_projects(UiLink *self, Changes *changes, const char *key);
/* Gives the widget the actions of look_menu_new, which change this viewport's look. */
void ui_link_offer_actions(UiLink *self, void *widget);
GMenuModel *look_menu_new(void);
