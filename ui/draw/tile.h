/* What one pane shows: a picture, a chart, a table or a message. The screen and every exported
 * figure draw it with the same code. */
#pragma once

#include "ui/draw/chart.h"
#include "ui/draw/table.h"

typedef struct {
    char *title;   /* or NULL */
    char *caption; /* or NULL; the message, where there is nothing else */
    Picture *picture;
    Picture *wiped; /* replaces `picture` to the right of the viewport's wipe; or NULL */
    Chart *chart;
    Table *table;
    Box outline;   /* of a part of the picture, in fractions; or empty */
    GArray *edges; /* Point, in pairs and in fractions: the borders of painted holes; or NULL */
    bool highlighted;
    Ink highlight;
    bool is_bare; /* no room is kept for a caption */
} Tile;

Tile *tile_new_message(const char *message);
Tile *tile_new_picture(Field *field);
/* These take their argument. An empty chart gives way to the message. */
Tile *tile_new_chart(Chart *chart, const char *message_if_empty);
Tile *tile_new_table(Table *table);
void tile_free(Tile *tile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tile, tile_free)
void tile_set_title(Tile *tile, const char *title);
void tile_set_caption(Tile *tile, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The height that is kept below a picture. */
double tile_caption_room(Theme theme);
/* For a picture the frame's axes run over fractions of its width and height, downwards. */
ChartFrame tile_draw(const Tile *tile, const Viewport *viewport, const Pen *pen, Box box,
                     bool with_title);
/* The read-out: of a chart at `pointer`, of a picture at the viewport's own. */
void tile_draw_readout(const Tile *tile, const Viewport *viewport, const ChartFrame *frame,
                       const Pen *pen, Box bounds, Point pointer);
/* The numbers of a chart or a table; NULL for anything else. */
char *tile_to_csv(const Tile *tile);
