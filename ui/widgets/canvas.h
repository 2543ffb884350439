/* Shows one tile, which it asks for only when it is about to be drawn. */
#pragma once

#include "ui/draw/tile.h"
#include "ui/widgets/link.h"
#include "ui/widgets/support.h"

/* What the pointer or the keyboard did, at a place in the tile's own coordinates. */
typedef struct {
    enum {
        TOUCH_BEGIN,
        TOUCH_MOVE,
        TOUCH_CLICK,
        TOUCH_REMOVE /* the other button; if nobody takes it, the menu opens */
    } phase;
    Point at;
    ChartHit near; /* a chart's point within reach, if any; not for TOUCH_MOVE */
} Touch;

/* Its signal "touched" has a Touch. A handler that returns true to TOUCH_BEGIN takes the drag,
 * which would otherwise pan. TOUCH_REMOVE comes by the signal "removing" instead. */
#define UI_TYPE_CANVAS (ui_canvas_get_type())
G_DECLARE_FINAL_TYPE(UiCanvas, ui_canvas, UI, CANVAS, GtkWidget)

/* While a solve is hurried, plots are drawn less often than pictures. */
enum {
    HURRIED_PLOT_PAUSE_MS = 160
};

typedef Tile *(*TileBuilder)(void *owner, int index);

/* `owner` must outlive it. A `link` of NULL gives it one of its own. */
UiCanvas *ui_canvas_new(UiLink *link, TileBuilder build, void *owner, int index);
void ui_canvas_set_link(UiCanvas *self, UiLink *link);
/* While a chart's point is dragged, its axes stay as they are. */
void ui_canvas_hold_axes(UiCanvas *self, bool holds);
/* For a canvas whose title another widget shows. */
void ui_canvas_hide_title(UiCanvas *self);
/* Asks for the tile again, but no sooner than `pause_ms` after it last did. */
void ui_canvas_refresh(UiCanvas *self, guint pause_ms);
/* Refreshes every canvas within a widget. */
void ui_canvas_refresh_all(void *widget);

int ui_canvas_index(const UiCanvas *self);
const Tile *ui_canvas_tile(UiCanvas *self);
/* NULL if it has not asked for one since it was refreshed. */
const Tile *ui_canvas_peek_tile(const UiCanvas *self);
UiLink *ui_canvas_link(const UiCanvas *self);
Theme ui_canvas_theme(UiCanvas *self);
/* As last drawn. */
const ChartFrame *ui_canvas_frame(const UiCanvas *self);
/* The room above it that its title takes in a figure. */
double ui_canvas_title_room(const UiCanvas *self);
/* NAN when the pointer is elsewhere. */
void ui_canvas_set_pointer(UiCanvas *self, Point pointer);
bool ui_canvas_touch(UiCanvas *self, const Touch *touch);
