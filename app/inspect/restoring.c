#include "app/inspect/restoring.h"

#include "app/inspect/run-picture.h"
#include "app/restore/picture-problem.h"
#include "app/restore/psf.h"

#include <math.h>

/* Takes the pixels. */
static Field *field_of_pixels(const Problem *problem, PixelPlanes pixels)
{
    Problem plain = *problem;
    plain.spec.height = pixels.height;
    plain.spec.width = pixels.width;
    plain.picture = NULL;
    plain.truth = NULL;
    return field_of_unknown(&plain, pixels.values);
}

Field *field_of_measured(Problem *problem)
{
    const Region all = picture_all(problem);
    const size_t planes = problem_planes(problem);
    const bool is_as_shown = !problem->spec.rows && (planes == 1 || planes == 3);
    Field *field = is_as_shown
                       ? field_take(FIELD_GREY, planes, all.height, all.width, problem->b)
                       : field_of_pixels(problem, picture_readings(problem, problem->b, all));
    if (is_as_shown) {
        field->lender = problem_ref(problem);
        field->release_lender = (GDestroyNotify)problem_unref;
    }
    field_take_picture_range(field, problem);
    return field;
}

Field *field_of_overview(const Problem *content, size_t side)
{
    const Region all = picture_all(content);
    const size_t step = (MAX(all.height, all.width) + side - 1) / side;
    const PixelPlanes small = pixel_planes_new(problem_planes(content), MAX(all.height / step, 1),
                                               MAX(all.width / step, 1), NULL);
    for (size_t row = 0; row < small.height; row++) {
        const Region band = {0, row * step, all.width, MIN(step, all.height)};
        g_auto(PixelPlanes) pixels = picture_readings(content, content->b, band);
        pixel_planes_bin(&pixels, MIN(band.height, band.width));
        pixel_planes_paste(small, row, 0, pixels, (Region){0, 0, small.width, 1});
    }
    Field *field = field_of_pixels(content, small);
    field_take_picture_range(field, content);
    return field;
}

/* The scale follows the bulk of the values, so that a few outliers do not hide the grain. */
Field *field_of_removed(const Problem *problem, const double *x)
{
    const double deviations = 3;
    size_t m = problem->m;
    const bool is_plain =
        !problem->spec.entries && !problem->spec.rows && !problem_is_complex(problem);
    g_autofree double *removed =
        is_plain ? g_memdup2(x, m * sizeof *x) : problem_measure(problem, x, &m, NULL);
    if (!removed)
        return NULL;
    double squares = 0;
    for (size_t i = 0; i < m; i++) {
        removed[i] = problem->b[i] - removed[i];
        squares += removed[i] * removed[i];
    }
    Field *field =
        field_of_pixels(problem, picture_readings(problem, removed, picture_all(problem)));
    field->aspect = spacing_aspect(problem->spacing);
    field->kind = problem_is_complex(problem) ? FIELD_MAGNITUDE : FIELD_SIGNED;
    field->high = deviations * sqrt(squares / (double)m);
    field->low = problem_is_complex(problem) ? 0 : -field->high;
    return field;
}

Field *field_of_psf(const Problem *content, const Settings *settings)
{
    g_auto(Grid) psf = psf_for_settings(content->picture, settings);
    if (!psf.values)
        return NULL;
    const size_t side = MAX(psf.height, psf.width) + 2;
    Field *field = field_new(FIELD_GREY, side, side, 0);
    pixel_planes_paste((PixelPlanes){field->values, 1, side, side}, (side - psf.height) / 2,
                       (side - psf.width) / 2,
                       (PixelPlanes){(double *)grid_values(psf), 1, psf.height, psf.width},
                       (Region){0, 0, psf.width, psf.height});
    field_fit_range(field);
    return field;
}
