/* Colours, type and the few strokes that every drawing is made of. */
#pragma once

#include <pango/pangocairo.h>
#include <stdbool.h>

typedef struct {
    double red, green, blue;
} Colour;

typedef struct {
    double x, y;
} Point;

typedef struct {
    double x, y, width, height;
} Box;

/* The first four tell series apart, also for colour-blind readers. */
typedef enum {
    INK_BLUE,
    INK_ORANGE,
    INK_GREEN,
    INK_PURPLE,
    INK_TEXT,
    INK_DIM,
    INK_GRID,
    INK_PAPER,
    INK_COUNT,
} Ink;

typedef struct {
    bool dark;
    double scale; /* of type and lines; above 1 for a projector */
    bool for_export;
} Theme;

typedef struct {
    cairo_t *cr;
    Theme theme;
    PangoLayout *layout;
    double line; /* the height of a line of text */
} Pen;

Pen pen_begin(cairo_t *cr, Theme theme);
void pen_end(Pen *pen);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Pen, pen_end)

double theme_line(Theme theme);
Colour theme_colour(const Theme *theme, Ink ink);
void pen_ink(const Pen *pen, Ink ink, double alpha);
void pen_fill(const Pen *pen, Box box);
void pen_clip(const Pen *pen, Box box);
void pen_line(const Pen *pen, Point from, Point to, double width);
void pen_dot(const Pen *pen, Point centre, double radius);

/* Text is set, then measured or shown. A positive `width` shortens it to fit. Each returns the
 * width that it takes. */
double pen_set_text(const Pen *pen, const char *text, double width);
double pen_set_bold(const Pen *pen, const char *text, double width);
double pen_set_markup(const Pen *pen, const char *markup);
/* `align` is the part of the text, from 0 to 1 along each side, that lands on `at`. */
void pen_show(const Pen *pen, Ink ink, Point at, Point align);
/* Wrapped and centred in the box. */
void pen_paragraph(const Pen *pen, Box box, const char *text);
/* A read-out beside `at`, kept within `bounds`. */
void pen_label(const Pen *pen, Box bounds, Point at, const char *text);

bool box_contains(Box box, Point point);
/* Between the box's own fractions and the surface's units. */
Point box_point(Box box, Point fraction);
Point box_fraction(Box box, Point point);
