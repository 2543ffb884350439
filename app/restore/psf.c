#include "app/restore/psf.h"

#include <math.h>
#include <string.h>

/* A disc's rim and a streak are sampled this many times along the side of a pixel. */
enum {
    SAMPLES = 16
};

typedef struct {
    const char *name;
    guint numbers;
    double reach; /* from the centre, over the size */
    void (*draw)(PixelPlanes square, double size, double radians);
} PsfShape;

static double from_centre(size_t place, size_t side)
{
    return (double)place - (double)(side - 1) / 2;
}

static void draw_gaussian(PixelPlanes square, double sigma, double radians G_GNUC_UNUSED)
{
    for (size_t row = 0; row < square.height; row++)
        for (size_t column = 0; column < square.width; column++) {
            const double radius =
                hypot(from_centre(row, square.height), from_centre(column, square.width)) / sigma;
            pixel_planes_row(square, 0, row)[column] = exp(-radius * radius / 2);
        }
}

/* The share of the pixel at (x, y) that a disc about the origin covers, strip by strip. */
static double cover(double x, double y, double radius)
{
    double area = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const double across = x + (i + 0.5) / SAMPLES - 0.5;
        const double half = sqrt(fmax(radius * radius - across * across, 0));
        area += fmax(fmin(y + 0.5, half) - fmax(y - 0.5, -half), 0);
    }
    return area / SAMPLES;
}

static void draw_disc(PixelPlanes square, double radius, double radians G_GNUC_UNUSED)
{
    for (size_t row = 0; row < square.height; row++)
        for (size_t column = 0; column < square.width; column++) {
            const double x = from_centre(column, square.width), y = from_centre(row, square.height);
            pixel_planes_row(square, 0, row)[column] =
                cover(x, y, fmax(radius, 0.5)) + cover(y, x, fmax(radius, 0.5));
        }
}

/* A pixel's worth of light travels along the streak, so a level one of odd length is a plain box.
 */
static void draw_motion(PixelPlanes square, double length, double radians)
{
    const double middle = (double)(square.width - 1) / 2;
    const size_t count = (size_t)ceil(length * SAMPLES);
    for (size_t i = 0; i < count; i++) {
        const double along = length * (((double)i + 0.5) / (double)count - 0.5);
        const double x = middle + along * cos(radians), y = middle - along * sin(radians);
        const bool is_level = fabs(cos(radians)) >= fabs(sin(radians));
        /* Each sample stays in its own column or row, and is shared out across the streak. */
        const size_t own = (size_t)lround(is_level ? x : y);
        const double across = is_level ? y : x, share = across - floor(across);
        for (size_t side = 0; side < 2; side++) {
            const size_t other = (size_t)across + side;
            pixel_planes_row(square, 0, is_level ? other : own)[is_level ? own : other] +=
                side ? share : 1 - share;
        }
    }
}

static const PsfShape SHAPES[] = {
    {"gaussian", 1, 4, draw_gaussian}, {"disc", 1, 1, draw_disc}, {"motion", 2, 0.5, draw_motion}};

static const PsfShape *find_shape(const char *text)
{
    g_autofree char *name = g_strndup(text, strcspn(text, ":"));
    for (size_t i = 0; i < G_N_ELEMENTS(SHAPES); i++)
        if (g_str_equal(SHAPES[i].name, name))
            return &SHAPES[i];
    return NULL;
}

bool psf_is_shape(const char *text)
{
    return find_shape(text) != NULL;
}

bool psf_parse_shape(const char *text, Settings *settings, GError **error)
{
    const PsfShape *shape = find_shape(text);
    const Setting *size = setting_find("blur-size");
    g_auto(GStrv) parts = g_strsplit(text, ":", 4);
    if (g_strv_length(parts) != shape->numbers + 1 ||
        !settings_set_text(settings, size->name, parts[1], NULL) ||
        (parts[2] && !settings_set_text(settings, "blur-angle", parts[2], NULL)))
        return app_fail(error, APP_ERROR_USAGE,
                        _("--psf takes a file, gaussian:SIGMA, disc:RADIUS or "
                          "motion:LENGTH:DEGREES, with a size from %s to %s pixels"),
                        number_text(size->least, 0).text, number_text(size->most, 0).text);
    return settings_set_text(settings, "blur", shape->name, error);
}

/* How far the squared values lie from a place, along axes that wrap round. */
static double spread_about(PixelPlanes pixels, size_t top, size_t left)
{
    double sum = 0;
    for (size_t row = 0; row < pixels.height; row++)
        for (size_t column = 0; column < pixels.width; column++) {
            const double down = remainder(((double)row - (double)top) / (double)pixels.height, 1),
                         across =
                             remainder(((double)column - (double)left) / (double)pixels.width, 1);
            sum +=
                pow(pixel_planes_row(pixels, 0, row)[column], 2) * (down * down + across * across);
        }
    return sum;
}

/* A kernel that only leans towards its first pixel, and does not wrap round, may be meant so. */
bool psf_is_at_corner(PixelPlanes pixels)
{
    double all = 0, wrapped = 0;
    for (size_t i = 0; i < pixels.height * pixels.width; i++) {
        const double square = pixels.values[i] * pixels.values[i];
        all += square;
        wrapped += 2 * (i / pixels.width) > pixels.height || 2 * (i % pixels.width) > pixels.width
                       ? square
                       : 0;
    }
    return wrapped > 1e-3 * all && 4 * spread_about(pixels, 0, 0) <
                                       spread_about(pixels, pixels.height / 2, pixels.width / 2);
}

bool psf_move_to_centre(PixelPlanes *pixels, GError **error)
{
    const size_t height = pixels->height, width = pixels->width;
    g_auto(PixelPlanes) stored = *pixels;
    *pixels = pixel_planes_new(1, height, width, error);
    for (size_t i = 0; pixels->values && i < height * width; i++)
        pixel_planes_row(*pixels, 0,
                         (i / width + height / 2) % height)[(i % width + width / 2) % width] =
            stored.values[i];
    return pixels->values != NULL;
}

/* The smallest part with the same centre that holds all but rounding errors. */
static Region occupied(PixelPlanes pixels, double total)
{
    const size_t centre_row = pixels.height / 2, centre_column = pixels.width / 2;
    size_t down = 0, across = 0;
    for (size_t row = 0; row < pixels.height; row++)
        for (size_t column = 0; column < pixels.width; column++)
            if (fabs(pixel_planes_row(pixels, 0, row)[column]) > 1e-14 * total) {
                down = MAX(down, MAX(row, centre_row) - MIN(row, centre_row));
                across = MAX(across, MAX(column, centre_column) - MIN(column, centre_column));
            }
    return (Region){centre_column - across, centre_row - down, MIN(2 * across + 1, pixels.width),
                    MIN(2 * down + 1, pixels.height)};
}

/* Zeros are added so that the centre falls in the middle of a bin, and that is the middle bin. */
static PixelPlanes binned_about_centre(PixelPlanes pixels, size_t bin)
{
    const size_t down = (pixels.height / 2 + bin / 2) / bin + 1,
                 across = (pixels.width / 2 + bin / 2) / bin + 1;
    PixelPlanes padded = {NULL, 1, (2 * down + 1) * bin, (2 * across + 1) * bin};
    padded.values = g_new0(double, padded.height *padded.width);
    pixel_planes_paste(padded, down * bin + bin / 2 - pixels.height / 2,
                       across * bin + bin / 2 - pixels.width / 2, pixels,
                       (Region){0, 0, pixels.width, pixels.height});
    pixel_planes_bin(&padded, bin);
    return padded;
}

Grid psf_from_pixels(PixelPlanes pixels, size_t bin, GError **error)
{

    g_auto(PixelPlanes) binned = bin > 1 ? binned_about_centre(pixels, bin) : (PixelPlanes){0};
    const PixelPlanes whole = bin > 1 ? binned : pixels;
    double sum = 0, total = 0;
    for (size_t i = 0; i < whole.height * whole.width; i++) {
        sum += whole.values[i];
        total += fabs(whole.values[i]);
    }
    if (!(fabs(sum) > 1e-6 * total)) {
        app_fail(error, APP_ERROR_INPUT,
                 _("the PSF sums to zero, so it cannot be scaled to sum to one"));
        return (Grid){0};
    }
    const PixelPlanes kernel = pixel_planes_crop(whole, occupied(whole, total));
    for (size_t i = 0; i < kernel.height * kernel.width; i++)
        kernel.values[i] /= sum;
    return grid_take(kernel.values, kernel.height, kernel.width);
}

Grid psf_for_settings(const PictureInfo *info, const Settings *settings)
{
    const PsfShape *shape = find_shape(settings->blur);
    if (!shape)
        return g_str_equal(settings->blur, "none") ? (Grid){0} : grid_ref(info->psf);
    const double size = settings->blur_size / (double)info->bin;
    const size_t margin = shape->draw == draw_gaussian ? 0 : 2;
    const size_t side = 2 * ((size_t)lround(shape->reach * size) + margin) + 1;
    g_auto(PixelPlanes) square = {g_new0(double, side *side), 1, side, side};
    shape->draw(square, size, settings->blur_angle * G_PI / 180);
    return psf_from_pixels(square, 1, NULL);
}
