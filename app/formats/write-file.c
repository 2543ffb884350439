#include "app/formats/write-file.h"

#include "app/base/number-text.h"
#include "app/formats/npz.h"
#include "app/formats/writers.h"
#include "app/images/codecs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef enum {
    HOLDS_COLOUR = 1,
    HOLDS_CHANNELS = 2, /* any number */
    HOLDS_SLICES = 4,
    HOLDS_PHASE = 8,
    HOLDS_SPACING = 16,
    HOLDS_ARRAYS = HOLDS_COLOUR | HOLDS_CHANNELS | HOLDS_SLICES | HOLDS_PHASE,
} Capacity;

typedef struct {
    ResultFormat format;
    const char *other_ending;
    unsigned holds;
    /* Settles the raster's type and range. */
    void (*fit)(Raster *raster, GPtrArray *notices);
    /* One of these two. */
    OutputWriter write_temporary;
    bool (*write)(const char *path, const Raster *raster, GError **error);
    /* For a format of two files: checks the second. */
    bool (*check_other_path)(const char *path, GError **error);
} Target;

/* The solver's default tolerance: a smaller spread about a level is its error, and no picture. */
static const double FLAT_SPREAD = 1e-3;

static void find_extremes(const Raster *raster, double *least, double *most)
{
    *least = INFINITY;
    *most = -INFINITY;
    for (size_t pixel = 0, count = raster_pixels(raster); pixel < count; pixel++)
        for (size_t channel = 0; channel < raster_channels(raster); channel++) {
            const double level = raster_level(raster, pixel, channel);
            *least = fmin(*least, level);
            *most = fmax(*most, level);
        }
}

/* A picture that overshoots [0, 1] a little is clipped, so that it still compares with its
 * original. One in other units would come out black or white, and is stretched. */
static void fit_range(Raster *raster, GPtrArray *notices)
{
    if (raster->range > 0 || number_full_scale(raster->type) == 0)
        return;
    double least, most;
    find_extremes(raster, &least, &most);
    raster->offset = 0;
    raster->range = 1;
    if (!(least <= most) ||
        (!raster->has_no_white && least >= -0.5 && most <= 1.5 && most >= 0.02) ||
        (least == 0 && most == 0))
        return;
    const bool is_flat = most - least <= FLAT_SPREAD * fabs(most);
    /* A flat picture is white throughout. */
    const double white = is_flat ? least : most;
    raster->offset = is_flat ? white - fabs(white) : least;
    raster->range = white - raster->offset;
    if (is_flat)
        notice(notices,
               _("The picture is flat at %s, and was saved as white; .npy keeps the values."),
               number_text(least / 2 + most / 2, 4).text);
    else
        notice(notices,
               _("The picture runs from black at %s to white at %s; .npy keeps the values."),
               number_text(least, 6).text, number_text(most, 6).text);
}

/* A profile describes either grey or colour, and says which in its header. */
static void fit_profile(Raster *raster, GPtrArray *notices)
{
    size_t size = 0;
    const char *profile = raster->profile ? g_bytes_get_data(raster->profile, &size) : NULL;
    if (!profile ||
        (size >= 132 && memcmp(profile + 16, raster->channels == 3 ? "RGB " : "GRAY", 4) == 0))
        return;
    raster->profile = NULL;
    notice(notices, _("The colour profile does not suit the result's channels, and was left out."));
}

static void fit_png(Raster *raster, GPtrArray *notices)
{
    if (number_full_scale(raster->type) == 0)
        raster->type = (NumberType){'u', 2};
    fit_range(raster, notices);
    fit_profile(raster, notices);
    if (raster->profile && profile_length_in_png(raster->profile) == 0) {
        raster->profile = NULL;
        notice(notices, _("The colour profile is damaged, and was left out."));
    }
}

/* Every program assumes about 1/2.2. */
static bool has_own_gamma(const Raster *raster)
{
    const int32_t usual_gamma = 45455, gamma = raster->colours.gamma;
    return gamma && abs(gamma - usual_gamma) > 1000 && !raster->profile;
}

static void fit_tiff(Raster *raster, GPtrArray *notices)
{
    if (raster->type.size == 0 || (raster->type.kind == 'f' && raster->type.size != 8))
        raster->type = (NumberType){'f', 4};
    raster->type.swapped = false;
    if (has_own_gamma(raster))
        notice(notices, _("A TIFF cannot state the picture's gamma; a PNG keeps it."));
    fit_range(raster, notices);
    fit_profile(raster, notices);
}

static void fit_jpeg(Raster *raster, GPtrArray *notices)
{
    if (raster->type.size > 1)
        notice(notices, _("A JPEG has only 8 bits; a PNG or a TIFF keeps the picture's depth."));
    if (raster->alpha)
        notice(notices, _("A JPEG cannot be transparent; a PNG can."));
    if (has_own_gamma(raster))
        notice(notices, _("A JPEG cannot state the picture's gamma; a PNG keeps it."));
    raster->range =
        number_full_scale(raster->type) > 0 ? raster->range / fmax(raster->headroom, 1) : 0;
    raster->type = (NumberType){'u', 1};
    raster->alpha = NULL;
    fit_range(raster, notices);
    fit_profile(raster, notices);
}

static void fit_wav(Raster *raster, GPtrArray *notices)
{
    const int usual_rate = 44100, highest_rate = 1 << 28;
    if (!(raster->sample_rate >= 1 && raster->sample_rate <= highest_rate)) {
        raster->sample_rate = usual_rate;
        notice(notices, _("The WAV is marked as %d samples a second."), usual_rate);
    }
    if (raster->range > 0)
        return;
    double least, most;
    find_extremes(raster, &least, &most);
    const double peak = fmax(most, -least);
    raster->range = peak > 1.5 ? peak : 1;
    if (peak > 1.5)
        notice(notices, _("The WAV was divided by its peak, %s."), number_text(peak, 6).text);
}

/* NumPy's order: the raster's own values, or a copy in `*copy`. NULL data on failure. */
static NpyView numpy_view(const Raster *raster, double **copy, GError **error)
{
    NpyView view = {raster->is_complex ? NPY_COMPLEX128 : NPY_FLOAT64, raster->values};
    view.rank = raster_shape(raster, view.dims);
    const size_t parts = raster->is_complex ? 2 : 1, planes = parts * raster_channels(raster);
    if (!raster->planar || planes == 1)
        return view;
    const size_t count = raster_pixels(raster) * planes;
    view.data = *copy = allocate(count, sizeof(double), _("this result"), error);
    for (size_t i = 0; *copy && i < count; i++)
        (*copy)[i] = raster_part(raster, i / planes, i % planes / parts, i % parts);
    return view;
}

static bool write_npy(const char *path, const Raster *raster, GError **error)
{
    g_autofree double *copy = NULL;
    const NpyView view = numpy_view(raster, &copy, error);
    return view.data && npy_write(path, &view, error);
}

static bool write_npz(const char *path, const Raster *raster, GError **error)
{
    g_autofree double *copy = NULL;
    const NpyView view = numpy_view(raster, &copy, error);
    g_autoptr(NpzWriter) writer = npz_writer_new();
    npz_add(writer, "", "x", view);
    return view.data && npz_write(writer, path, error);
}

static const Target targets[] = {
    {{".png", N_("PNG, 16 bits"), true, false},
     NULL,
     HOLDS_COLOUR | HOLDS_SPACING,
     fit_png,
     write_png},
    {{".tif", N_("TIFF, floating point"), true, false},
     ".tiff",
     (HOLDS_ARRAYS & ~HOLDS_PHASE) | HOLDS_SPACING,
     fit_tiff,
     write_tiff},
    {{".jpg", N_("JPEG, 8 bits"), true, false},
     ".jpeg",
     HOLDS_COLOUR | HOLDS_SPACING,
     fit_jpeg,
     write_jpeg},
    {{".npy", N_("NumPy array"), true, true}, NULL, HOLDS_ARRAYS, .write = write_npy},
    {{".npz", N_("NumPy archive"), true, true}, NULL, HOLDS_ARRAYS, .write = write_npz},
    {{".mat", N_("MATLAB"), true, true}, NULL, HOLDS_ARRAYS, NULL, write_mat},
    {{".csv", N_("CSV"), true, true}, ".txt", 0, NULL, write_csv},
    {{".wav", N_("WAV sound"), false, true}, NULL, 0, fit_wav, write_wav},
    {{".cfl", N_("BART array"), true, false},
     NULL,
     HOLDS_ARRAYS,
     .write = cfl_write,
     cfl_check_header_path},
};

const ResultFormat *result_format_at(size_t index)
{
    return index < G_N_ELEMENTS(targets) ? &targets[index].format : NULL;
}

static bool suits(const Target *target, const Raster *raster)
{
    const size_t channels = raster_channels(raster);
    return (raster->is_signal ? target->format.suits_signals : target->format.suits_images) &&
           (raster->slices <= 1 || target->holds & HOLDS_SLICES) &&
           (channels == 1 || target->holds & (channels == 3 ? HOLDS_COLOUR : HOLDS_CHANNELS));
}

static const Target *find_target(const char *path, const Raster *raster, GError **error)
{
    const char *ending = strrchr(path, '.');
    g_autoptr(GString) endings = g_string_new(NULL);
    for (const Target *target = targets; target < targets + G_N_ELEMENTS(targets); target++) {
        if (raster && !suits(target, raster))
            continue;
        if (ending &&
            (g_ascii_strcasecmp(ending, target->format.ending) == 0 ||
             (target->other_ending && g_ascii_strcasecmp(ending, target->other_ending) == 0)))
            return target;
        g_string_append_printf(endings, " %s", target->format.ending);
    }
    g_autofree char *name = g_filename_display_basename(path);
    app_fail(error, APP_ERROR_USAGE,
             !raster ? _("%s: the ending picks the format, and must be one of %s")
             : raster->is_signal
                 ? _("%s: the ending picks the format, and for a signal must be one of %s")
             : raster->slices > 1
                 ? _("%s: the ending picks the format, and for a stack must be one of %s")
             : raster->channels > 1
                 ? _("%s: the ending picks the format, and for several channels must be one of %s")
                 : _("%s: the ending picks the format, and for an image must be one of %s"),
             name, endings->str + 1);
    return NULL;
}

bool raster_check_path(const char *path, const Raster *raster, GError **error)
{
    const Target *target = find_target(path, raster, error);
    return target && output_check_path(path, error) &&
           (!target->check_other_path || target->check_other_path(path, error));
}

bool raster_write(const char *path, const Raster *raster, GPtrArray *notices, GError **error)
{
    const Target *target = find_target(path, raster, error);
    if (!target)
        return false;
    Raster fitted = *raster;
    if (raster->is_complex && !(target->holds & HOLDS_PHASE))
        notice(notices, _("The magnitude was saved; .npy, .mat and .cfl keep the phase too."));
    if (fabs(spacing_aspect(raster->spacing) - 1) > 0.01 && !(target->holds & HOLDS_SPACING))
        notice(notices, _("The pixels are not square, which only a .png or .tif can record."));
    if (target->fit)
        target->fit(&fitted, notices);
    return target->write ? target->write(path, &fitted, error)
                         : output_write(path, target->write_temporary, &fitted, error);
}
