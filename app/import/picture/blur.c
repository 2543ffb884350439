#include "app/import/picture/blur.h"

#include "app/restore/psf.h"

#include <math.h>

/* An automatic background is the mean of the darkest of this many patches each way. */
enum {
    PATCHES = 16
};

static double darkest_patch(PixelPlanes pixels)
{
    g_auto(PixelPlanes) means =
        pixel_planes_crop(pixels, (Region){0, 0, pixels.width, pixels.height});
    pixel_planes_bin(&means, MAX(MIN(pixels.height, pixels.width) / PATCHES, 1));
    double least = NAN;
    for (size_t i = 0; i < means.planes * means.height * means.width; i++)
        least = fmin(least, means.values[i]);
    return isnan(least) ? 0 : least;
}

static void subtract(Import *import, StoredPicture *picture, const char *name, double level)
{
    const PixelPlanes pixels = picture->pixels;
    for (size_t i = 0; i < pixels.planes * pixels.height * pixels.width; i++)
        pixels.values[i] -= level;
    notice(import->notices, _("A background of %s was subtracted from %s."),
           number_text(level * picture->info.white, 4).text, name);
}

/* A count below 1 would mean nothing, so that is a share of white. */
static double level_of(const StoredPicture *picture, double given)
{
    return fabs(given) < 1 ? given : given / picture->info.white;
}

/* A PSF of the picture's size and depth is a frame from the same camera. Most of it is dark, so it
 * shows the background of both better than the picture can. */
static bool remove_background(Import *import, StoredPicture *picture, StoredPicture *psf,
                              const char *psf_name, const char *text)
{
    const bool is_automatic = g_str_equal(text, "auto");
    double given = 0;
    if (!is_automatic && !(number_parse(text, &given) && isfinite(given)))
        return app_fail(import->error, APP_ERROR_USAGE, _("--background takes a number or auto"));
    if (picture->is_complex)
        return app_fail(import->error, APP_ERROR_USAGE,
                        _("--background does not apply to a complex picture"));
    const bool is_frame = psf->pixels.height == picture->pixels.height &&
                          psf->pixels.width == picture->pixels.width &&
                          psf->info.white == picture->info.white;
    subtract(import, picture, import->data.file->name,
             is_automatic ? darkest_patch((is_frame ? psf : picture)->pixels)
                          : level_of(picture, given));
    if (psf_name)
        subtract(import, psf, psf_name,
                 is_automatic ? darkest_patch(psf->pixels) : level_of(psf, given));
    return true;
}

static bool settle_origin(Import *import, PixelPlanes *psf, const char *name, const char *origin)
{
    if (origin ? g_str_equal(origin, "centre") : !psf_is_at_corner(*psf))
        return true;
    if (!origin)
        notice(import->notices,
               _("The light of %s lies round its corners, so its first pixel was taken as its "
                 "centre (--psf-origin changes that)."),
               name);
    return psf_move_to_centre(psf, import->error);
}

static void warn_of_depth(Import *import, Variable psf)
{
    size_t axis = 0;
    if (import->slices.count > 1 &&
        importer_sliced_axis(import->importer, psf.file, psf.array, &axis))
        warnings_add(import->warnings,
                     _("%s is a stack, so each slice is deblurred by its own plane of it. If it is "
                       "a 3-D PSF, the result is wrong: blur across slices cannot be removed."),
                     psf.file->name);
}

bool blur_read(Import *import, StoredPicture *picture, BlurFlags flags, Grid *psf)
{
    const char *reference = flags.psf, *background = flags.background;
    const bool is_shape = reference && psf_is_shape(reference);
    Settings shape = settings_defaults();
    Variable variable = {0};
    g_auto(StoredPicture) measured = {0};
    if (is_shape ? !psf_parse_shape(reference, &shape, import->error)
                 : reference &&
                       !stored_picture_read_plane(import, reference, "psf", &variable, &measured))
        return false;
    const char *name = variable.file ? variable.file->name : NULL;
    if (background && !remove_background(import, picture, &measured, name, background))
        return false;
    if (flags.origin && !name)
        return app_fail(import->error, APP_ERROR_USAGE, _("--psf-origin needs a file for --psf"));
    if (name && !settle_origin(import, &measured.pixels, name, flags.origin))
        return false;
    if (name)
        warn_of_depth(import, variable);
    if (!app_check_memory(2 * sizeof(double) *
                              (double)(measured.pixels.height * measured.pixels.width),
                          _("this PSF"), import->error))
        return false;
    *psf = name ? psf_from_pixels(measured.pixels, picture->info.bin, import->error)
                : psf_for_settings(&picture->info, &shape);
    if (name && !psf->values)
        g_prefix_error(import->error, "%s: ", name);
    return !name || psf->values;
}
