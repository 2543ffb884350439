#include "app/import/result.h"

#include "app/formats/writers.h"
#include "app/import/import-job.h"
#include "app/problem/set.h"

#include <math.h>
#include <string.h>

typedef struct {
    ResultFormat format;
    const char *other_ending;
    OutputWriter write; /* NULL for NumPy's formats */
} Target;

static const Target targets[] = {
    {{".png", "PNG, 16 bits", true, false}, NULL, write_png},
    {{".tif", "TIFF, floating point", true, false}, ".tiff", write_tiff},
    {{".npy", "NumPy array", true, true}},
    {{".npz", "NumPy archive", true, true}},
    {{".mat", "MATLAB", true, true}, NULL, write_mat},
    {{".csv", "CSV", true, true}, ".txt", write_csv},
    {{".wav", "WAV sound", false, true}, NULL, write_wav},
};

const ResultFormat *result_format_at(size_t index)
{
    return index < G_N_ELEMENTS(targets) ? &targets[index].format : NULL;
}

static const Target *find_target(const char *path, const Problem *problem, GError **error)
{
    const char *ending = strrchr(path, '.');
    g_autoptr(GString) endings = g_string_new(NULL);
    for (const Target *target = targets; target < targets + G_N_ELEMENTS(targets); target++) {
        if (problem &&
            !(problem->is_signal ? target->format.suits_signals : target->format.suits_images))
            continue;
        if (ending &&
            (g_ascii_strcasecmp(ending, target->format.ending) == 0 ||
             (target->other_ending && g_ascii_strcasecmp(ending, target->other_ending) == 0)))
            return target;
        g_string_append_printf(endings, " %s", target->format.ending);
    }
    g_autofree char *name = g_filename_display_basename(path);
    app_fail(error, APP_ERROR_USAGE, "%s: the ending picks the format, and %smust be one of%s",
             name,
             !problem             ? ""
             : problem->is_signal ? "for a signal "
                                  : "for an image ",
             endings->str);
    return NULL;
}

bool result_check_path(const char *path, const Problem *problem, GError **error)
{
    return find_target(path, problem, error) && output_check_path(path, error);
}

/* A picture that overshoots [0, 1] a little is clipped, so that it still compares with its
 * original. One in other units would come out black or white, and is stretched. */
static void fit_png(Raster *raster, double least, double most, GPtrArray *notices)
{
    if ((least >= -0.5 && most <= 1.5 && most >= 0.02) || (least == 0 && most == 0))
        return;
    const bool is_flat = most - least <= 1e-9 * fabs(most);
    raster->offset = is_flat ? most - fabs(most) : least;
    raster->range = most - raster->offset;
    notice(notices, "The PNG runs from black at %s to white at %s; .npy and .tif keep the values.",
           number_text(raster->offset, 6).text, number_text(most, 6).text);
}

static void fit_wav(Raster *raster, double peak, double rate, GPtrArray *notices)
{
    const int usual_rate = 44100, highest_rate = 1 << 28;
    const bool has_rate = rate >= 1 && rate <= highest_rate;
    raster->sample_rate = has_rate ? (int)lround(rate) : usual_rate;
    if (!has_rate)
        notice(notices, "The WAV is marked as %d samples a second.", usual_rate);
    if (peak > 1.5) {
        raster->range = peak;
        notice(notices, "The WAV was divided by its peak, %s.", number_text(peak, 6).text);
    }
}

bool result_write(const char *path, const Problem *problem, const double *x, GPtrArray *notices,
                  GError **error)
{
    const Target *target = find_target(path, problem, error);
    if (!target)
        return false;
    const NpyView view = problem_view(problem, x);
    if (g_str_equal(target->format.ending, ".npy"))
        return npy_write(path, &view, error);
    if (!target->write) {
        g_autoptr(NpzWriter) writer = npz_writer_new();
        npz_add(writer, "", "x", view);
        return npz_write(writer, path, error);
    }
    Raster raster = {x, problem->spec.height, problem->spec.width, problem->is_signal, .range = 1};
    double least = x[0], most = x[0];
    for (size_t i = 0; i < problem_unknowns(problem); i++) {
        least = fmin(least, x[i]);
        most = fmax(most, x[i]);
    }
    if (target->write == write_png)
        fit_png(&raster, least, most, notices);
    if (target->write == write_wav)
        fit_wav(&raster, fmax(most, -least), problem->sample_rate, notices);
    return output_write(path, target->write, &raster, error);
}

double *result_read(const char *reference, const Problem *problem, GError **error)
{
    g_autoptr(Importer) importer = importer_new();
    const ImportJob job = {.importer = importer, .error = error};
    Variable variable;
    if (!job_locate(&job, reference, &variable) || !job_choose(&job, &variable, 1, 2, "reference"))
        return NULL;
    double *x = array_in_shape(variable.array, problem, variable.file->format == FORMAT_MAT, error);
    if (!x)
        g_prefix_error(error, "%s: ", variable.file->name);
    return x;
}
