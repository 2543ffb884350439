#include "app/inspect/run-picture.h"

#include "app/restore/picture-problem.h"

#include <math.h>

/* A result is good to about this share of its size, so finer contrast is not stretched. */
static const double LEAST_CONTRAST = 1e-3;

static bool needs_mosaic(const Problem *problem)
{
    const size_t channels = problem_channels(problem);
    return problem->spec.height > 1 && channels != 1 && channels != 3;
}

static double shown_value(const Problem *problem, const double *x, size_t channel, size_t pixel)
{
    const size_t pixels = problem_pixels(problem);
    if (!problem_is_complex(problem))
        return x[channel * pixels + pixel];
    const double real = x[2 * channel * pixels + pixel],
                 imaginary = x[(2 * channel + 1) * pixels + pixel];
    return sqrt(real * real + imaginary * imaginary);
}

static Field *convert(const Problem *problem, const double *x)
{
    const size_t channels = problem_channels(problem), height = problem->spec.height,
                 width = problem->spec.width;
    const size_t across = needs_mosaic(problem) ? (size_t)ceil(sqrt((double)channels)) : 1;
    const size_t down = (channels + across - 1) / across;
    Field *field = needs_mosaic(problem)
                       ? field_new(FIELD_GREY, down * height, across * width, NAN)
                       : field_new_planes(FIELD_GREY, channels, height, width, NAN);
    for (size_t channel = 0; channel < channels; channel++) {
        double *corner =
            field->values + channel / across * height * field->width + channel % across * width;
        for (size_t row = 0; row < height; row++)
            for (size_t column = 0; column < width; column++)
                corner[row * field->width + column] =
                    shown_value(problem, x, channel, row * width + column);
    }
    return field;
}

static void keep(void *lender G_GNUC_UNUSED)
{
}

/* Takes `lender`, which holds `x`. */
static Field *view_all(const Problem *problem, const double *x, void *lender,
                       GDestroyNotify release)
{
    if (problem_is_complex(problem) || needs_mosaic(problem)) {
        Field *converted = convert(problem, x);
        release(lender);
        return converted;
    }
    Field *field = field_take(FIELD_GREY, problem_channels(problem), problem->spec.height,
                              problem->spec.width, (double *)x);
    field->lender = lender;
    field->release_lender = release;
    return field;
}

/* The same, without the border around a blurred picture. */
static Field *view(const Problem *problem, const double *x, void *lender, GDestroyNotify release)
{
    if (!picture_has_border(problem))
        return view_all(problem, x, lender, release);
    const PixelPlanes result = picture_result(problem, x);
    release(lender);
    Problem inside = *problem;
    inside.spec.height = result.height;
    inside.spec.width = result.width;
    return view_all(&inside, result.values, result.values, g_free);
}

static Field *brief_view(const Problem *problem, const double *x)
{
    return view(problem, x, (void *)x, keep);
}

void field_take_picture_range(Field *field, const Problem *problem)
{
    const PictureInfo *info = problem->picture;
    field->aspect = spacing_aspect(problem->spacing);
    const bool is_photo = info->white > 1 && info->white <= UINT8_MAX;
    field->low = is_photo || problem_is_complex(problem) ? 0 : info->low;
    field->high = is_photo                      ? 1
                  : problem_is_complex(problem) ? MAX(info->high, -info->low)
                                                : info->high;
}

static Field *with_range(const Problem *problem, Field *field)
{
    if (problem->picture && !picture_is_lensless(problem)) {
        field_take_picture_range(field, problem);
        return field;
    }
    field->aspect = spacing_aspect(problem->spacing);
    g_autoptr(Field) model =
        problem->truth ? brief_view(problem, problem->truth) : field_ref(field);
    values_range(field_count(model), model->values, &field->low, &field->high);
    const double lack = LEAST_CONTRAST * fabs(field->high) - (field->high - field->low);
    if (!problem->truth && lack > 0) {
        field->low -= lack / 2;
        field->high += lack / 2;
    }
    return field;
}

Field *field_of_truth(Problem *problem)
{
    return with_range(problem, view(problem, problem->truth, problem_ref(problem),
                                    (GDestroyNotify)problem_unref));
}

Field *field_of_iterate(const Problem *problem, Iterate *iterate)
{
    return with_range(
        problem, view(problem, iterate->x, iterate_ref(iterate), (GDestroyNotify)iterate_unref));
}

Field *field_of_result(Run *run)
{
    return with_range(run->problem,
                      view(run->problem, run->x, run_ref(run), (GDestroyNotify)run_unref));
}

Field *field_of_unknown(const Problem *problem, double *x)
{
    return with_range(problem, view(problem, x, x, g_free));
}

Field *field_of_phase(const Problem *problem, const double *x)
{
    /* The phase of what is fainter than this share of the brightest is mostly noise, and fades. */
    const double clear_share = 0.25;
    const size_t pixels = problem_pixels(problem);
    Field *field = field_new(FIELD_DIRECTION, problem->spec.height, problem->spec.width, 0);
    field->angles = g_new(double, pixels);
    field->aspect = spacing_aspect(problem->spacing);
    double brightest = G_MINDOUBLE;
    for (size_t i = 0; i < pixels; i++) {
        field->values[i] = shown_value(problem, x, 0, i);
        field->angles[i] = atan2(x[pixels + i], x[i]);
        brightest = MAX(brightest, field->values[i]);
    }
    field->high = clear_share * brightest;
    return field;
}

static Field *outline(const Field *signal, size_t side)
{
    Field *field = field_new(FIELD_MASK, side, side, 0);
    const double gain =
        signal->high > signal->low ? 0.8 * (double)side / (signal->high - signal->low) : 0;
    for (size_t column = 0; column < side; column++) {
        const size_t first = column * signal->width / side;
        double low = 0, high = 0;
        values_range(MAX((column + 1) * signal->width / side - first, 1), signal->values + first,
                     &low, &high);
        for (size_t row = 0; row < side; row++) {
            const double level = 0.9 * (double)side - (double)row;
            field->values[row * side + column] =
                level >= (low - signal->low) * gain - 1 && level <= (high - signal->low) * gain + 1;
        }
    }
    return field;
}

Field *run_thumbnail(Run *run, size_t side)
{
    g_autoptr(Field) whole = field_of_result(run);
    if (whole->height == 1)
        return outline(whole, side);
    const size_t tall = (size_t)ceil((double)whole->height * whole->aspect),
                 longer = MAX(tall, whole->width);
    Field *field = field_new_planes(FIELD_GREY, whole->planes, MAX(tall * side / longer, 1),
                                    MAX(whole->width * side / longer, 1), 0);

    field->low = whole->low;
    field->high = whole->high;
    double *value = field->values;
    for (size_t plane = 0; plane < field->planes; plane++)
        for (size_t row = 0; row < field->height; row++)
            for (size_t column = 0; column < field->width; column++)
                *value++ = field_sample(whole, plane, ((double)column + 0.5) / (double)field->width,
                                        ((double)row + 0.5) / (double)field->height);
    return field;
}
