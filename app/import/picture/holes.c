#include "app/import/picture/holes.h"

#include <math.h>

typedef struct {
    size_t count, first;
    bool varies; /* the picture does, on this side of the mask */
} Side;

static bool same_pixel(PixelPlanes pixels, size_t a, size_t b)
{
    for (size_t plane = 0; plane < pixels.planes; plane++) {
        const double *values = pixel_planes_row(pixels, plane, 0);
        if (values[a] != values[b] && !(isnan(values[a]) && isnan(values[b])))
            return false;
    }
    return true;
}

/* Halfway between its extremes. One of a single value is white unless that is zero. */
static double threshold_of(const double *mask, size_t count, bool *is_even)
{
    double low = mask[0], high = mask[0];
    for (size_t i = 0; i < count; i++) {
        low = MIN(low, mask[i]);
        high = MAX(high, mask[i]);
    }
    *is_even = low == high;
    return *is_even ? 0 : low / 2 + high / 2;
}

static bool white_is_missing(PixelPlanes pixels, const double *mask, double threshold)
{
    Side sides[2] = {0};
    for (size_t i = 0; i < pixels.height * pixels.width; i++) {
        Side *side = &sides[mask[i] > threshold];
        if (side->count++ == 0)
            side->first = i;
        side->varies |= !same_pixel(pixels, side->first, i);
    }
    return sides[0].varies != sides[1].varies ? sides[0].varies : sides[1].count <= sides[0].count;
}

static bool apply_mask(Import *import, PixelPlanes pixels, const char *reference, char **missing)
{
    Variable variable;
    g_auto(StoredPicture) stored = {0};
    if (!stored_picture_read_plane(import, reference, "mask", &variable, &stored))
        return false;
    const char *name = variable.file->name;
    if (stored.pixels.height != pixels.height || stored.pixels.width != pixels.width)
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("the mask %s is %zu×%zu, but the picture is %zu×%zu"), name,
                        stored.pixels.height, stored.pixels.width, pixels.height, pixels.width);
    const size_t count = pixels.height * pixels.width;
    const double *mask = stored.pixels.values;
    bool is_even = false;
    double threshold = threshold_of(mask, count, &is_even);
    /* Strokes of one colour on a transparent layer. */
    if (is_even && stored.alpha.values)
        threshold = threshold_of(mask = stored.alpha.values, count, &is_even);
    if (is_even && !*missing)
        return app_fail(import->error, APP_ERROR_INPUT,
                        _("the mask %s has only one value, so it hides everything or nothing"),
                        name);
    if (!*missing) {
        const bool is_white = white_is_missing(pixels, mask, threshold);
        *missing = g_strdup(is_white ? "white" : "black");
        notice(import->notices,
               is_white ? _("White in %s was taken as missing (--missing changes that).")
                        : _("Black in %s was taken as missing (--missing changes that)."),
               name);
    }
    const bool hides_white = g_str_equal(*missing, "white");
    if (is_even && (mask[0] > threshold) == hides_white)
        return app_fail(import->error, APP_ERROR_EMPTY, _("the mask %s hides everything"), name);
    for (size_t i = 0; i < count; i++)
        if ((mask[i] > threshold) == hides_white)
            pixel_planes_hide(pixels, i);
    return true;
}

/* A hole is filled, and so opaque. What is left of the transparency goes with the result. */
static void apply_alpha(Import *import, StoredPicture *picture)
{
    size_t clear = 0, partial = 0;
    double *alpha = picture->alpha.values;
    for (size_t i = 0; alpha && i < picture->alpha.height * picture->alpha.width; i++) {
        if (!(alpha[i] > 0)) {
            pixel_planes_hide(picture->pixels, i);
            alpha[i] = 1;
            clear++;
        }
        partial += alpha[i] < 1;
    }
    if (clear)
        notice(import->notices, _("Fully transparent pixels were taken as missing."));
    if (partial)
        notice(import->notices, _("Partial transparency is kept in PNG and TIFF results only."));
    else
        pixel_planes_clear(&picture->alpha);
}

bool holes_find(Import *import, StoredPicture *picture, const char *mask, char **missing)
{
    const PixelPlanes pixels = picture->pixels;
    if (*missing && !mask)
        return app_fail(import->error, APP_ERROR_USAGE, _("--missing needs --mask"));
    if (pixel_planes_settle_holes(pixels) > 0)
        notice(import->notices, _("Pixels that are NaN or infinite were taken as missing."));
    apply_alpha(import, picture);
    if (mask && !apply_mask(import, pixels, mask, missing))
        return false;
    const size_t holes = pixel_planes_settle_holes(pixels);
    if (holes)
        notice(import->notices,
               ngettext("%zu pixel (%s%%) is missing, and is filled in.",
                        "%zu pixels (%s%%) are missing, and are filled in.", holes),
               holes,
               number_text(100 * (double)holes / (double)(pixels.height * pixels.width), 3).text);
    return true;
}
