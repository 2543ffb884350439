#include "ui/draw/picture.h"

#include "app/settings/settings.h"

#include <math.h>

enum {
    SHADES = 256,
    LONGEST_SIDE = 32767, /* of a Cairo image */
};

static const guint32 NOTHING = 0xff77767b;

/* Each runs evenly in lightness, or from blue to red through white. */
static const guint32 RAMPS[][COLOUR_STOPS] = {
    [FIELD_SIGNED] = {0x0b3d7a, 0x5ba3d0, 0xf7f7f7, 0xe8865f, 0x7a0b22},
    [FIELD_MAGNITUDE] = {0x0d0a2c, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725},
    [FIELD_DIRECTION] = {0},
    [FIELD_MASK] = {0x14213d, 0x4f5761, 0x898d85, 0xc4c2a9, 0xfff8cd},
};

static guint32 ramp_colour(const guint32 *stops, int shade)
{
    const double place = shade * (COLOUR_STOPS - 1.0) / (SHADES - 1);
    const int stop = MIN((int)place, COLOUR_STOPS - 2);
    guint32 colour = 0xff000000;
    for (int shift = 0; shift < 24; shift += 8) {
        const double from = stops[stop] >> shift & 255;
        const double to = stops[stop + 1] >> shift & 255;
        colour |= (guint32)lround(from + (place - stop) * (to - from)) << shift;
    }
    return colour;
}

static guint32 direction_colour(double angle, double length)
{
    guint32 colour = 0xff000000;
    for (int channel = 0; channel < 3; channel++) {
        const double level = 0.55 + 0.45 * cos(angle - channel * 2 * G_PI / 3);
        colour |= (guint32)(255 * CLAMP(length, 0, 1) * level) << (16 - 8 * channel);
    }
    return colour;
}

static guint32 mixed_colour(const Field *field, size_t i, double gain, double offset)
{
    guint32 colour = 0xff;
    for (size_t plane = 0; plane < 3; plane++) {
        const double shade =
            field_at(field, plane * field->height * field->width + i) * gain + offset;
        colour = colour << 8 | (shade > 0 ? (guint32)MIN(shade, SHADES - 1) : 0);
    }
    return colour;
}

typedef struct {
    guint32 shades[SHADES];
    double gain, offset;
} Palette;

/* The values from the first colour to the last. */
static Span scale_of(const Picture *picture)
{
    const Look *look = &picture->look;
    const double range = picture->high - picture->low;
    return (Span){picture->low + (look->level - look->width / 2) * range, look->width * range};
}

static Palette palette_for(const Picture *picture)
{
    const FieldKind kind = picture->field->kind;
    const guint32 *stops = kind == FIELD_GREY ? picture->look.map->stops : RAMPS[kind];
    const Span scale = scale_of(picture);
    const bool flat = !(scale.length > 0);
    Palette palette = {.gain = flat ? 0 : (SHADES - 1) / scale.length};
    palette.offset = flat ? SHADES / 2.0 : 0.5 - scale.start * palette.gain;
    for (int shade = 0; shade < SHADES; shade++)
        palette.shades[shade] = ramp_colour(stops, shade);
    return palette;
}

static guint32 colour_at(const Field *field, const Palette *palette, size_t i)
{
    const double shade = field_at(field, i) * palette->gain + palette->offset;
    if (isnan(shade))
        return NOTHING;
    if (field->planes == 3)
        return mixed_colour(field, i, palette->gain, palette->offset);
    if (field->angles)
        return direction_colour(field->angles[i], field->values[i] / field->high);
    return palette->shades[(int)CLAMP(shade, 0, SHADES - 1)];
}

/* The mean colour of the square of that side at (top, left), as far as it lies within the field. */
static guint32 mean_colour(const Field *field, const Palette *palette, size_t top, size_t left,
                           size_t side)
{
    const size_t bottom = MIN(top + side, field->height), right = MIN(left + side, field->width);
    const guint32 count = (guint32)((bottom - top) * (right - left));
    guint32 red = count / 2, green = count / 2, blue = count / 2;
    for (size_t row = top; row < bottom; row++) {
        for (size_t column = left; column < right; column++) {
            const guint32 colour = colour_at(field, palette, row * field->width + column);
            red += colour >> 16 & 255;
            green += colour >> 8 & 255;
            blue += colour & 255;
        }
    }
    return 0xff000000 | red / count << 16 | green / count << 8 | blue / count;
}

/* The least step that a Cairo image can hold. */
static size_t finest_step(const Field *field)
{
    return (MAX(field->height, field->width) - 1) / LONGEST_SIDE + 1;
}

static cairo_surface_t *render(const Picture *picture, size_t step)
{
    const Field *field = picture->field;
    const Palette palette = palette_for(picture);
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)((field->width + step - 1) / step),
                                   (int)((field->height + step - 1) / step));
    guint32 *pixel = (guint32 *)cairo_image_surface_get_data(surface);
    for (size_t row = 0; pixel && row < field->height; row += step)
        for (size_t column = 0; column < field->width; column += step)
            *pixel++ = step == 1 ? colour_at(field, &palette, row * field->width + column)
                                 : mean_colour(field, &palette, row, column, step);
    cairo_surface_mark_dirty(surface);
    return surface;
}

cairo_surface_t *picture_to_surface(const Picture *picture)
{
    return render(picture, finest_step(picture->field));
}

Picture *picture_new(Field *field)
{
    Picture *picture = g_new0(Picture, 1);
    *picture =
        (Picture){field_ref(field), .low = field->low, .high = field->high, .look = look_plain()};
    return picture;
}

void picture_set_look(Picture *picture, const Look *look)
{
    if (picture->field->kind != FIELD_GREY)
        return;
    const ColourMap *map = picture->field->planes == 1 ? look->map : colour_map_at(0);
    if (map != picture->look.map || look->level != picture->look.level ||
        look->width != picture->look.width)
        picture->step = 0;
    picture->look = *look;
    picture->look.map = map;
}

void picture_free(Picture *picture)
{
    field_unref(picture->field);
    cairo_surface_destroy(picture->surface);
    g_free(picture);
}

static double device_scale(const Pen *pen)
{
    Point device = {1, 1};
    cairo_surface_get_device_scale(cairo_get_target(pen->cr), &device.x, &device.y);
    return device.x;
}

/* Magnified pixels stay square, and a figure keeps the pixels as they are. */
static cairo_filter_t filter_for(const Pen *pen, double magnification)
{
    if (pen->theme.for_export || magnification >= 3)
        return CAIRO_FILTER_NEAREST;
    return magnification >= 0.45 ? CAIRO_FILTER_BILINEAR : CAIRO_FILTER_GOOD;
}

/* A picture that is shown much reduced is coloured at about the size of the screen's pixels. */
static void prepare(Picture *picture, const Pen *pen, Point shown)
{
    const Field *field = picture->field;
    const double reduction =
        MIN((double)field->width / shown.x, (double)field->height / shown.y) / device_scale(pen);
    const size_t step = MAX(pen->theme.for_export ? 1 : (size_t)reduction, finest_step(field));
    if (step == picture->step)
        return;
    cairo_surface_destroy(picture->surface);
    picture->surface = render(picture, step);
    picture->step = step;
}

void picture_paint(Picture *picture, const Pen *pen, Box box, Span across, Span down)
{
    if (box.width < 1 || box.height < 1)
        return;
    prepare(picture, pen, (Point){box.width / across.length, box.height / down.length});
    const double width = (double)picture->field->width / (double)picture->step;
    const double height = (double)picture->field->height / (double)picture->step;
    const Point scale = {box.width / (across.length * width), box.height / (down.length * height)};
    cairo_save(pen->cr);
    pen_clip(pen, box);
    cairo_translate(pen->cr, box.x, box.y);
    cairo_scale(pen->cr, scale.x, scale.y);
    cairo_set_source_surface(pen->cr, picture->surface, -across.start * width,
                             -down.start * height);
    if (!pen->theme.for_export)
        cairo_pattern_set_extend(cairo_get_source(pen->cr), CAIRO_EXTEND_PAD);
    cairo_pattern_set_filter(cairo_get_source(pen->cr),
                             filter_for(pen, device_scale(pen) * MIN(scale.x, scale.y)));
    cairo_paint(pen->cr);
    cairo_restore(pen->cr);
}

Box picture_fit(const Picture *picture, Box room)
{
    const double width = (double)picture->field->width,
                 height = (double)picture->field->height * picture->field->aspect;
    const double scale = MIN(room.width / width, room.height / height);
    Box box = {.width = MAX(floor(scale * width), 1), .height = MAX(floor(scale * height), 1)};
    box.x = floor(room.x + (room.width - box.width) / 2);
    box.y = floor(room.y + (room.height - box.height) / 2);
    return box;
}

bool picture_has_key(const Picture *picture)
{
    return picture->field->kind == FIELD_GREY ? look_needs_scale(&picture->look)
                                              : picture->field->kind != FIELD_MASK;
}

static Picture *key_picture(FieldKind kind)
{
    g_autoptr(Field) ramp = field_new(kind, 1, SHADES, 1);
    if (kind == FIELD_DIRECTION)
        ramp->angles = g_new(double, SHADES);
    for (int i = 0; i < SHADES; i++) {
        if (ramp->angles)
            ramp->angles[i] = G_PI * (2.0 * i / (SHADES - 1) - 1);
        else
            ramp->values[i] = i / (SHADES - 1.0);
    }
    return picture_new(ramp);
}

void picture_draw_key(const Picture *picture, const Pen *pen, Box box)
{
    const Field *field = picture->field;
    const double middle = box.y + box.height / 2, gap = 6;
    const Span scale = scale_of(picture);
    g_autofree char *high =
        g_strjoin(" ", number_text(scale.start + scale.length, 3).text, picture->unit, NULL);
    const NumberText low = number_text(scale.start, 3);
    const double left = pen_set_text(pen, field->angles ? "−180°" : low.text, 0) + gap;
    pen_show(pen, INK_DIM, (Point){box.x, middle}, (Point){0, 0.5});
    const double right = pen_set_text(pen, field->angles ? "180°" : high, 0) + gap;
    pen_show(pen, INK_DIM, (Point){box.x + box.width, middle}, (Point){1, 0.5});

    g_autoptr(Picture) key = key_picture(field->planes == 3 ? FIELD_GREY : field->kind);
    key->look.map = picture->look.map;
    const double thickness = round(7 * pen->theme.scale);
    const Box bar = {box.x + left, round(middle - thickness / 2), box.width - left - right,
                     thickness};
    picture_paint(key, pen, bar, (Span){0, 1}, (Span){0, 1});
}

char *picture_describe(const Picture *picture, Point at)
{
    const Field *field = picture->field;
    const size_t row = MIN((size_t)(at.y * (double)field->height), field->height - 1);
    const size_t column = MIN((size_t)(at.x * (double)field->width), field->width - 1);
    const size_t i = row * field->width + column;
    GString *text = g_string_new(NULL);
    g_string_printf(text, _("row %zu, column %zu: %s"), row, column,
                    isnan(field->values[i]) ? "none" : number_text(field_at(field, i), 4).text);
    for (size_t plane = 1; plane < field->planes && !isnan(field->values[i]); plane++)
        g_string_append_printf(
            text, ", %s",
            number_text(field_at(field, plane * field->height * field->width + i), 4).text);
    if (field->angles)
        g_string_append_printf(text, _(" at %.0f°"), field->angles[i] * 180 / G_PI);
    return g_string_free(text, FALSE);
}
