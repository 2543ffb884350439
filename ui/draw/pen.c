#include "ui/draw/pen.h"

#include <math.h>

static const double TYPE_SIZE = 12;

/* Okabe and Ito's colours, lightened for the dark style. */
static const guint32 PALETTES[2][INK_COUNT] = {
    {0x0072b2, 0xd55e00, 0x009e73, 0xb8609a, 0x2e3436, 0x6b6f73, 0xe8e8ea, 0xffffff},
    {0x56b4e9, 0xf0a030, 0x3cc9a0, 0xe09ac4, 0xeeeeec, 0xa6a8ab, 0x363638, 0x1e1e1e},
};

double theme_line(Theme theme)
{
    return ceil(1.35 * TYPE_SIZE * theme.scale);
}

Pen pen_begin(cairo_t *cr, Theme theme)
{
    /* Pango would apply the surface's scale twice to raised text. */
    cairo_save(cr);
    cairo_identity_matrix(cr);
    const Pen pen = {cr, theme, pango_cairo_create_layout(cr), theme_line(theme)};
    cairo_restore(cr);
    PangoFontDescription *font = pango_font_description_from_string("Cantarell, Sans");
    pango_font_description_set_absolute_size(font, TYPE_SIZE * theme.scale * PANGO_SCALE);
    pango_layout_set_font_description(pen.layout, font);
    pango_font_description_free(font);

    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    PangoContext *context = pango_layout_get_context(pen.layout);
    pango_cairo_context_set_font_options(context, options);
    pango_context_set_round_glyph_positions(context, !theme.for_export);
    cairo_font_options_destroy(options);
    return pen;
}

void pen_end(Pen *pen)
{
    g_clear_object(&pen->layout);
}

Colour theme_colour(const Theme *theme, Ink ink)
{
    const guint32 rgb = PALETTES[theme->dark][ink];
    return (Colour){(rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0};
}

void pen_ink(const Pen *pen, Ink ink, double alpha)
{
    const Colour colour = theme_colour(&pen->theme, ink);
    cairo_set_source_rgba(pen->cr, colour.red, colour.green, colour.blue, alpha);
}

void pen_fill(const Pen *pen, Box box)
{
    cairo_rectangle(pen->cr, box.x, box.y, box.width, box.height);
    cairo_fill(pen->cr);
}

void pen_clip(const Pen *pen, Box box)
{
    cairo_rectangle(pen->cr, box.x, box.y, box.width, box.height);
    cairo_clip(pen->cr);
}

void pen_line(const Pen *pen, Point from, Point to, double width)
{
    cairo_set_line_width(pen->cr, width);
    cairo_move_to(pen->cr, from.x, from.y);
    cairo_line_to(pen->cr, to.x, to.y);
    cairo_stroke(pen->cr);
}

void pen_dot(const Pen *pen, Point centre, double radius)
{
    cairo_new_path(pen->cr);
    cairo_arc(pen->cr, centre.x, centre.y, radius * pen->theme.scale, 0, 2 * G_PI);
    cairo_fill(pen->cr);
}

static double fit_text(const Pen *pen, double width)
{
    int taken = 0;
    pango_layout_set_width(pen->layout, width > 0 ? (int)(width * PANGO_SCALE) : -1);
    pango_layout_set_ellipsize(pen->layout, width > 0 ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE);
    pango_layout_get_pixel_size(pen->layout, &taken, NULL);
    return taken;
}

double pen_set_text(const Pen *pen, const char *text, double width)
{
    pango_layout_set_attributes(pen->layout, NULL);
    pango_layout_set_text(pen->layout, text, -1);
    return fit_text(pen, width);
}

double pen_set_bold(const Pen *pen, const char *text, double width)
{
    PangoAttrList *bold = pango_attr_list_new();
    pango_attr_list_insert(bold, pango_attr_weight_new(PANGO_WEIGHT_BOLD));
    pango_layout_set_attributes(pen->layout, bold);
    pango_attr_list_unref(bold);
    pango_layout_set_text(pen->layout, text, -1);
    return fit_text(pen, width);
}

double pen_set_markup(const Pen *pen, const char *markup)
{
    pango_layout_set_markup(pen->layout, markup, -1);
    return fit_text(pen, 0);
}

void pen_show(const Pen *pen, Ink ink, Point at, Point align)
{
    PangoRectangle extent;
    pango_layout_get_pixel_extents(pen->layout, NULL, &extent);
    pen_ink(pen, ink, 1);
    cairo_move_to(pen->cr, round(at.x - extent.x - align.x * extent.width),
                  round(at.y - align.y * extent.height));
    pango_cairo_show_layout(pen->cr, pen->layout);
    cairo_new_path(pen->cr);
}

void pen_paragraph(const Pen *pen, Box box, const char *text)
{
    pen_set_text(pen, text, MAX(box.width - 2 * pen->line, 1));
    pango_layout_set_ellipsize(pen->layout, PANGO_ELLIPSIZE_NONE);
    pango_layout_set_alignment(pen->layout, PANGO_ALIGN_CENTER);
    pen_show(pen, INK_DIM, box_point(box, (Point){0.5, 0.5}), (Point){0.5, 0.5});
    pango_layout_set_alignment(pen->layout, PANGO_ALIGN_LEFT);
}

void pen_label(const Pen *pen, Box bounds, Point at, const char *text)
{
    const double padding = 5, gap = 10;
    Box box = {.width = pen_set_text(pen, text, MAX(bounds.width - 2 * padding, 1)) + 2 * padding};
    box.height = pango_layout_get_line_count(pen->layout) * pen->line + padding;
    box.x = round(MAX(bounds.x, MIN(at.x + gap, bounds.x + bounds.width - box.width)));
    box.y = round(at.y - gap - box.height < bounds.y ? at.y + 2 * gap : at.y - gap - box.height);
    box.y = MAX(bounds.y, MIN(box.y, bounds.y + bounds.height - box.height));
    pen_ink(pen, INK_TEXT, 0.92);
    pen_fill(pen, box);
    pen_show(pen, INK_PAPER, box_point(box, (Point){0.5, 0.5}), (Point){0.5, 0.5});
}

bool box_contains(Box box, Point point)
{
    return point.x >= box.x && point.x < box.x + box.width && point.y >= box.y &&
           point.y < box.y + box.height;
}

Point box_point(Box box, Point fraction)
{
    return (Point){box.x + fraction.x * box.width, box.y + fraction.y * box.height};
}

Point box_fraction(Box box, Point point)
{
    return (Point){(point.x - box.x) / box.width, (point.y - box.y) / box.height};
}
