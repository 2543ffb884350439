#include "app/import/reduce.h"

#include "app/problem/planes.h"

#include <math.h>
#include <string.h>

/* The middle `used` of `whole` samples become `reduced`. */
typedef struct {
    size_t whole, used, reduced;
} Reduction;

/* The mean of the samples under one output, those at its ends counting by their share. */
static double average(const Reduction *axis, size_t output, const double *samples, size_t stride)
{
    const size_t margin = (axis->whole - axis->used) / 2;
    const size_t start = output * axis->used, end = start + axis->used;
    double sum = 0;
    for (size_t i = start / axis->reduced; i * axis->reduced < end; i++) {
        const size_t overlap = MIN(end, (i + 1) * axis->reduced) - MAX(start, i * axis->reduced);
        sum += (double)overlap * samples[(margin + i) * stride];
    }
    return sum / (double)axis->used;
}

static double *resample(const double *original, const Reduction *down, const Reduction *across,
                        GError **error)
{
    const size_t width = across->reduced;
    if (down->reduced == down->whole && width == across->whole)
        return g_memdup2(original, down->whole * width * sizeof *original);
    g_autofree double *narrow = allocate(down->whole * width, sizeof *narrow, "reducing", error);
    if (!narrow)
        return NULL;
    double least = original[0], most = original[0];
    for (size_t i = 0; i < down->whole * across->whole; i++) {
        least = MIN(least, original[i]);
        most = MAX(most, original[i]);
    }
    for (size_t row = 0; row < down->whole; row++)
        for (size_t column = 0; column < width; column++)
            narrow[row * width + column] =
                average(across, column, original + row * across->whole, 1);
    double *reduced = g_new(double, down->reduced *width);
    for (size_t i = 0; i < down->reduced * width; i++) {
        /* Rounding must not take a picture out of [0, 1], which would change its PSNR's peak. */
        const double mean = average(down, i / width, narrow + i % width, width);
        reduced[i] = CLAMP(mean, least, most);
    }
    return reduced;
}

static size_t power_of_two_below(size_t value)
{
    return (size_t)1 << (g_bit_storage(value) - 1);
}

static size_t scaled(size_t length, double factor)
{
    return (size_t)fmax(1, round((double)length * factor));
}

/* Takes the nearest shape that the Walsh transform accepts, and crops rather than stretches. */
static void fit_powers_of_two(Reduction *longer, Reduction *shorter)
{
    longer->reduced = power_of_two_below(longer->reduced);
    const double factor = (double)longer->reduced / (double)longer->whole;
    shorter->reduced =
        power_of_two_below(MIN(shorter->whole, scaled(shorter->whole, factor * G_SQRT2)));
    const double step = fmin(1 / factor, (double)shorter->whole / (double)shorter->reduced);
    longer->used = MIN(longer->whole, scaled(longer->reduced, step));
    shorter->used = MIN(shorter->whole, scaled(shorter->reduced, step));
}

static void choose_size(const Problem *original, const Settings *settings, Reduction *down,
                        Reduction *across)
{
    const size_t height = original->spec.height, width = original->spec.width;
    *down = (Reduction){height, height, height};
    *across = (Reduction){width, width, width};
    Reduction *longer = height > width ? down : across;
    Reduction *shorter = longer == down ? across : down;
    if (settings->size <= 0)
        return;
    if (!original->is_signal && (size_t)settings->size < longer->whole) {
        longer->reduced = (size_t)settings->size;
        shorter->reduced = scaled(shorter->whole, settings->size / (double)longer->whole);
    }
    if (pdncg_operator_find(settings->operator_name)->domain == PDNCG_DOMAIN_WALSH)
        fit_powers_of_two(longer, shorter);
}

static bool fill_truth(Problem *problem, const Problem *original, const Reduction *down,
                       const Reduction *across, GError **error)
{
    const size_t planes = problem_planes(problem), n = problem_pixels(problem);
    g_autofree double *grey =
        planes < problem_planes(original) ? problem_to_grey(original, original->truth) : NULL;
    if (grey)
        notice(problem->notices, _("Colour was converted to luminance (--colour keeps it)."));
    problem->truth = g_new(double, planes *n);
    for (size_t plane = 0; plane < planes; plane++) {
        g_autofree double *reduced = resample(
            grey ? grey : original->truth + plane * problem_pixels(original), down, across, error);
        if (!reduced)
            return false;
        memcpy(problem->truth + plane * n, reduced, n * sizeof *reduced);
    }
    return true;
}

Problem *reduce_original(const Source *source, const Settings *settings, GError **error)
{
    const Problem *original = source->content;
    Reduction down, across;
    choose_size(original, settings, &down, &across);
    g_autoptr(Problem) problem =
        problem_new(settings->operator_name, down.reduced, across.reduced, original->is_signal);
    problem->spec.channels = settings->colour ? original->spec.channels : 0;
    const double bytes_for_each_unknown = 96;
    if (!shape_check(down.reduced, across.reduced, error) ||
        !app_check_memory((double)problem_unknowns(problem) * bytes_for_each_unknown,
                          _("sampling at this size"), error)) {
        g_prefix_error(error, original->is_signal ? "%s: " : _("%s needs a smaller --size: "),
                       source->title);
        return NULL;
    }
    problem->sample_rate = original->sample_rate;
    notices_extend(problem->notices, original->notices);
    warnings_extend(problem->warnings, original->warnings);
    if (!fill_truth(problem, original, &down, &across, error))
        return NULL;
    g_autofree char *before = problem_describe_shape(original),
                    *after = problem_describe_shape(problem);
    if (down.used < down.whole || across.used < across.whole)
        notice(problem->notices,
               _("Cropped and reduced from %s to %s, as Walsh patterns need powers of two."),
               before, after);
    else if (problem_pixels(problem) < problem_pixels(original))
        notice(problem->notices, _("Reduced from %s to %s."), before, after);
    return g_steal_pointer(&problem);
}
