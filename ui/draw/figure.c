#include "ui/draw/figure.h"

#include "app/base/output.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>

static const double MARGIN = 8, PIXELS_PER_UNIT = 3, POINTS_PER_UNIT = 0.75;

static Box find_page(const GArray *placements)
{
    Point least = {INFINITY, INFINITY}, most = {-INFINITY, -INFINITY};
    for (guint i = 0; i < placements->len; i++) {
        const Box box = g_array_index(placements, Placement, i).box;
        least = (Point){MIN(least.x, box.x), MIN(least.y, box.y)};
        most = (Point){MAX(most.x, box.x + box.width), MAX(most.y, box.y + box.height)};
    }
    return (Box){least.x - MARGIN, least.y - MARGIN, most.x - least.x + 2 * MARGIN,
                 most.y - least.y + 2 * MARGIN};
}

static void draw_page(const GArray *placements, cairo_surface_t *surface, double scale)
{
    const Box page = find_page(placements);
    cairo_t *cr = cairo_create(surface);
    cairo_scale(cr, scale, scale);
    cairo_translate(cr, -page.x, -page.y);
    g_auto(Pen) pen = pen_begin(cr, (Theme){.scale = 1, .for_export = true});
    pen_ink(&pen, INK_PAPER, 1);
    cairo_paint(cr);
    for (guint i = 0; i < placements->len; i++) {
        const Placement *placement = &g_array_index(placements, Placement, i);
        tile_draw(placement->tile, placement->viewport, &pen, placement->box, true);
    }
    cairo_destroy(cr);
}

cairo_surface_t *figure_render(const GArray *placements)
{
    const Box page = find_page(placements);
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)(PIXELS_PER_UNIT * page.width),
                                   (int)(PIXELS_PER_UNIT * page.height));
    draw_page(placements, surface, PIXELS_PER_UNIT);
    return surface;
}

static cairo_status_t append_bytes(void *bytes, const unsigned char *data, unsigned int length)
{
    g_byte_array_append(bytes, data, length);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_status_t encode(const GArray *placements, const char *name, GByteArray *bytes)
{
    cairo_surface_t *surface = NULL;
    cairo_status_t status = CAIRO_STATUS_SUCCESS;
    if (g_str_has_suffix(name, ".png")) {
        surface = figure_render(placements);
        status = cairo_surface_write_to_png_stream(surface, append_bytes, bytes);
    } else {
        const Box page = find_page(placements);
        surface = (g_str_has_suffix(name, ".pdf") ? cairo_pdf_surface_create_for_stream
                                                  : cairo_svg_surface_create_for_stream)(
            append_bytes, bytes, POINTS_PER_UNIT * page.width, POINTS_PER_UNIT * page.height);
        draw_page(placements, surface, POINTS_PER_UNIT);
        cairo_surface_finish(surface);
        status = cairo_surface_status(surface);
    }
    cairo_surface_destroy(surface);
    return status;
}

bool figure_save(const GArray *placements, const char *path, GError **error)
{
    g_autofree char *shown = g_filename_display_basename(path);
    g_autofree char *name = g_ascii_strdown(shown, -1);
    if (!g_str_has_suffix(name, ".png") && !g_str_has_suffix(name, ".svg") &&
        !g_str_has_suffix(name, ".pdf"))
        return app_fail(error, APP_ERROR_USAGE,
                        _("%s: a figure's name ends in .pdf, .svg or .png."), shown);
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    const cairo_status_t status = encode(placements, name, bytes);
    if (status != CAIRO_STATUS_SUCCESS)
        return app_fail(error, APP_ERROR_INPUT, "%s: %s.", shown, cairo_status_to_string(status));
    return output_write_bytes(path, bytes->data, bytes->len, error);
}
