/* The mouse, touchpad and keyboard on a canvas: zoom, pan, touches and the context menu. */
#pragma once

#include "ui/widgets/canvas.h"

/* As ui_canvas_new, and it answers to input and has the "figure" actions. */
UiCanvas *interactive_canvas_new(UiLink *link, TileBuilder build, void *owner, int index);
/* How much a scroll downwards by that distance magnifies. */
double scroll_zoom_factor(double distance, GdkScrollUnit unit);
