/* Tiles on a white page, as PNG, SVG or PDF. */
#pragma once

#include "ui/draw/tile.h"

typedef struct {
    const Tile *tile;
    const Viewport *viewport;
    Box box; /* the page is cut to the boxes, wherever they lie */
} Placement;

/* `placements` holds at least one Placement. The image has three pixels to a unit. */
cairo_surface_t *figure_render(const GArray *placements);
/* The path's ending picks the format. */
bool figure_save(const GArray *placements, const char *path, GError **error);
