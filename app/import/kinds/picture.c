/* A picture that is itself the measurement: noisy, blurred or with holes. */
#include "app/import/picture/blur.h"
#include "app/import/picture/holes.h"
#include "app/import/source-kinds.h"
#include "app/restore/noise.h"
#include "app/restore/picture-problem.h"

#include <math.h>

static const Choice sides[] = {{"white", N_("White")}, {"black", N_("Black")}, {0}};

static const Choice origins[] = {
    {"centre", N_("In the centre")}, {"corner", N_("In the corner")}, {0}};

enum {
    PSF,
    PSF_ORIGIN,
    MASK,
    MISSING,
    BACKGROUND,
    BIN
};

static const ImportFlag flags[] = {
    [PSF] = {"psf", N_("PSF"), "FILE[:VARIABLE]|gaussian:SIGMA|disc:RADIUS|motion:LENGTH:DEGREES",
             N_("What blurred the picture: a measured point-spread function, or a shape in pixels"),
             .names_array = true},
    [PSF_ORIGIN] = {"psf-origin", N_("PSF’s origin"), "centre|corner",
                    N_("Where a PSF file has its origin (default: the centre, unless its light "
                       "lies round the corners)"),
                    origins},
    [MASK] = {"mask", N_("Mask"), "FILE[:VARIABLE]",
              N_("A black and white picture that marks the missing pixels"), .names_array = true},
    [MISSING] = {"missing", N_("Missing"), "white|black",
                 N_("The mask’s missing side (default: that on which the picture is constant, or "
                    "else the rarer)"),
                 sides},
    [BACKGROUND] = {"background", N_("Background"), "V|auto",
                    N_("A level to subtract from the picture, and from a PSF file"),
                    .hint = N_("none")},
    [BIN] = {"bin", N_("Bin"), "N", N_("Average this many neighbouring pixels each way"),
             .hint = "1"},
    {0},
};

static const char *given(const Import *import, size_t flag)
{
    return import_options_get(&import->options, &flags[flag]);
}

/* A complex array cannot be sampled as an original, and k-space has had its turn. */
static bool recognise(const Import *import)
{
    const DataFile *file = import->data.file;
    for (guint i = 0; !import->options.data && i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        if (array_value_kind(array) == ARRAY_COMPLEX && array_has_long_axes(array, 2, 4))
            return count_arrays(file, 1, 4) == 1;
    }
    return false;
}

static bool settle_bin(Import *import, StoredPicture *picture)
{
    const size_t height = picture->pixels.height, width = picture->pixels.width;
    guint64 bin = 1;
    if (given(import, BIN) &&
        !g_ascii_string_to_unsigned(given(import, BIN), 10, 1, MIN(height, width), &bin, NULL))
        return app_fail(import->error, APP_ERROR_USAGE,
                        _("--bin takes a whole number from 1 to %zu"), MIN(height, width));
    picture->info.bin = bin;
    if (bin > 1)
        notice(import->notices, _("Binned from %zu×%zu to %zu×%zu."), height, width,
               height / (size_t)bin, width / (size_t)bin);
    return true;
}

/* What the file's reader says of luminance and transparency does not hold here. */
static void take_notices(Import *import, const StoredPicture *picture)
{
    const GPtrArray *notices = import->data.file->notices;
    for (guint i = 0; i < notices->len; i++)
        if (!g_str_equal(notices->pdata[i], _("Colour was converted to luminance.")) &&
            !g_str_equal(notices->pdata[i], _("Transparency was ignored.")))
            notice(import->notices, "%s", (const char *)notices->pdata[i]);
    if (picture->info.is_array && picture->info.white > 1)
        notice(import->notices,
               _("For c and the bounds, %.0f counts as 1; the result is in the file’s units."),
               picture->info.white);
}

/* Whether every line along this axis has about the same energy, and most of it in one short
 * stretch: the start of a spiral, or the middle of a spoke. */
static bool looks_like_readouts(PixelPlanes pixels, bool along_rows)
{
    const size_t length = along_rows ? pixels.width : pixels.height,
                 lines = along_rows ? pixels.height : pixels.width;
    g_autofree double *of_lines = g_new0(double, lines);
    double all = 0, start = 0, middle = 0, weakest = INFINITY;
    for (size_t i = 0; i < pixels.planes * lines * length; i++) {
        const size_t row = i / pixels.width % pixels.height, column = i % pixels.width,
                     place = along_rows ? column : row;
        const double energy = isfinite(pixels.values[i]) ? pixels.values[i] * pixels.values[i] : 0;
        of_lines[along_rows ? row : column] += energy;
        all += energy;
        start += 8 * place < length ? energy : 0;
        middle += 16 * place >= 7 * length && 16 * place < 9 * length ? energy : 0;
    }
    for (size_t line = 0; line < lines; line++)
        weakest = fmin(weakest, of_lines[line]);
    return length >= 32 && fmax(start, middle) > 0.6 * all && weakest * (double)lines > 0.1 * all;
}

static Problem *read_picture(Import *import)
{
    g_auto(StoredPicture) picture = {0};
    g_auto(Grid) psf = {0}, alpha = {0};
    if (!import_choose(import, &import->data, 2, 4, "image") ||
        !stored_picture_read(import, import->data, &picture))
        return NULL;
    take_notices(import, &picture);
    if (picture.is_complex)
        notice(import->notices,
               _("The complex array was taken as a picture (if it is k-space, give --kspace)."));
    if (picture.is_complex &&
        (looks_like_readouts(picture.pixels, true) || looks_like_readouts(picture.pixels, false)))
        warnings_add(
            import->warnings,
            _("Each line of %s has its energy in one place, as the readouts of a spiral or radial "
              "scan do. Those cannot be reconstructed, and were only smoothed as a picture."),
            import->data.file->name);
    /* Taking a background, binning and pairing complex parts each make a copy. */
    const bool copies = picture.is_complex || given(import, BACKGROUND) || given(import, BIN);
    const double pixels = (double)(picture.pixels.height * picture.pixels.width);
    if (!app_check_memory(
            pixels * (double)(sizeof(int32_t) + copies * picture.pixels.planes * sizeof(double)),
            _("this picture"), import->error) ||
        !settle_bin(import, &picture) ||
        !holes_find(import, &picture, given(import, MASK),
                    import_options_place(&import->options, &flags[MISSING])) ||
        !blur_read(
            import, &picture,
            (BlurFlags){given(import, PSF), given(import, PSF_ORIGIN), given(import, BACKGROUND)},
            &psf))
        return NULL;
    pixel_planes_bin(&picture.pixels, picture.info.bin);
    pixel_planes_bin(&picture.alpha, picture.info.bin);
    if (picture.alpha.values)
        alpha = grid_take(g_steal_pointer(&picture.alpha.values), picture.alpha.height,
                          picture.alpha.width);
    picture.info.psf = psf;
    picture.info.alpha = alpha;
    Problem *content =
        picture_content_new(&picture.pixels, picture.is_complex, &picture.info, import->error);
    if (!content) {
        g_prefix_error(import->error, "%s: ", import->data.file->name);
        return NULL;
    }
    content->picture->noise = noise_measure(content);
    content->spacing = picture.spacing;
    content->spacing.down *= (double)picture.info.bin;
    content->spacing.across *= (double)picture.info.bin;
    return content;
}

static char *describe(const Problem *content)
{
    const PictureInfo *info = content->picture;
    g_autofree char *shape = problem_describe_shape(content);
    return info->psf.values
               ? g_strdup_printf(
                     _("Read as a picture of %s to be restored, with a PSF of %zu×%zu."), shape,
                     info->psf.height, info->psf.width)
               : g_strdup_printf(_("Read as a picture of %s to be restored."), shape);
}

static Problem *make(const Source *source, const Settings *settings, GError **error)
{
    return picture_problem_for(source->content, settings, NULL, error);
}

static bool takes_setting(const Source *source G_GNUC_UNUSED, const Settings *settings,
                          const Setting *setting)
{
    if (g_str_equal(setting->name, "blur-angle"))
        return g_str_equal(settings->blur, "motion");
    if (g_str_equal(setting->name, "blur-size"))
        return !g_str_equal(settings->blur, "psf") && !g_str_equal(settings->blur, "none");
    return setting->is_for_pictures;
}

const SourceKind picture_source = {
    .name = "picture",
    .title = N_("A picture, to be restored"),
    .named_by = "psf mask background",
    .takes = "image slice truth",
    .own_flags = flags,
    .recognise = recognise,
    .read = read_picture,
    .reads_slices = true,
    .describe = describe,
    .make = make,
    .takes_setting = takes_setting,
};
