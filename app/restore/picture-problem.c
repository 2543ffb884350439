#include "app/restore/picture-problem.h"

#include "app/problem/mask.h"
#include "app/restore/psf.h"

#include <math.h>

static int32_t *list_known(PixelPlanes pixels, size_t *count)
{
    const size_t total = pixels.height * pixels.width;
    *count = 0;
    for (size_t i = 0; i < total; i++)
        *count += !isnan(pixels.values[i]);
    int32_t *rows = *count < total ? g_new(int32_t, *count) : NULL;
    for (size_t i = 0, next = 0; rows && i < total; i++)
        if (!isnan(pixels.values[i]))
            rows[next++] = (int32_t)i;
    return rows;
}

/* A complex reading has its parts side by side. Real ones are moved up in place. */
static double *take_readings(PixelPlanes *pixels, const Problem *problem, size_t count)
{
    const size_t size = problem_reading_size(problem);
    double *b = size == 1 ? pixels->values : g_new(double, problem->m);
    for (size_t plane = 0; (problem->spec.rows || size > 1) && plane < pixels->planes; plane++)
        for (size_t i = 0; i < count; i++)
            b[(plane / size * count + i) * size + plane % size] =
                pixel_planes_row(*pixels, plane, 0)[problem_row(problem, i)];
    if (size == 1)
        pixels->values = NULL;
    pixel_planes_clear(pixels);
    return b;
}

Problem *picture_problem_new(PixelPlanes *pixels, bool is_complex, Grid psf,
                             const PictureInfo *info, GError **error)
{
    size_t count = 0;
    g_autofree int32_t *rows = list_known(*pixels, &count);
    if (count == 0) {
        app_fail(error, APP_ERROR_EMPTY,
                 _("every pixel is missing, so there is nothing to restore from"));
        return NULL;
    }
    Problem *problem =
        problem_new(psf.values ? "convolution" : "pixels", pixels->height + MAX(psf.height, 1) - 1,
                    pixels->width + MAX(psf.width, 1) - 1, false);
    PdncgOperatorSpec *spec = &problem->spec;
    const size_t channels = pixels->planes / (is_complex ? 2 : 1);
    spec->channels = channels > 1 ? channels : 0;
    spec->is_complex = is_complex;
    spec->entry_rows = psf.height;
    spec->entry_columns = psf.width;
    spec->entries = g_memdup2(grid_values(psf), psf.height * psf.width * sizeof(double));
    spec->row_count = rows ? count : 0;
    spec->rows = g_steal_pointer(&rows);
    problem->m = pixels->planes * count;
    problem->b = take_readings(pixels, problem, count);
    problem->picture = picture_info_copy(info);
    return problem;
}

Problem *picture_content_new(PixelPlanes *pixels, bool is_complex, const PictureInfo *info,
                             GError **error)
{
    Problem *content = picture_problem_new(pixels, is_complex, (Grid){0}, info, error);
    if (!content)
        return NULL;
    PictureInfo *own = content->picture;
    own->whole = (PdncgShape){content->spec.height, content->spec.width};
    own->place = picture_all(content);
    own->low = own->high = content->b[0];
    for (size_t i = 0; i < content->m; i++) {
        own->low = MIN(own->low, content->b[i]);
        own->high = MAX(own->high, content->b[i]);
    }
    return content;
}

bool picture_is_content(const Problem *problem)
{
    const PdncgShape whole = problem->picture->whole;
    return !problem->spec.entries && whole.height == problem->spec.height &&
           whole.width == problem->spec.width;
}

Region picture_all(const Problem *problem)
{
    const PdncgShape grid = problem_grid(problem);
    return (Region){0, 0, grid.width, grid.height};
}

Region picture_in_unknown(const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    const Region all =
        problem->picture ? picture_all(problem) : (Region){0, 0, spec->width, spec->height};
    return (Region){(spec->width - all.width) / 2, (spec->height - all.height) / 2, all.width,
                    all.height};
}

bool picture_has_border(const Problem *problem)
{
    return region_pixels(picture_in_unknown(problem)) < problem_pixels(problem);
}

bool picture_is_lensless(const Problem *problem)
{
    return 2 * problem->spec.entry_rows > problem->picture->whole.height &&
           2 * problem->spec.entry_columns > problem->picture->whole.width;
}

PixelPlanes picture_unknown(const Problem *problem, const double *x)
{
    return (PixelPlanes){(double *)x, problem_planes(problem), problem->spec.height,
                         problem->spec.width};
}

PixelPlanes picture_result(const Problem *problem, const double *x)
{
    return pixel_planes_crop(picture_unknown(problem, x), picture_in_unknown(problem));
}

/* The first reading that is of this pixel or a later one. A picture's `rows` ascend. */
static size_t first_reading_from(const Problem *problem, size_t pixel)
{
    size_t low = 0, high = problem_readings(problem);
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (problem_row(problem, middle) < pixel)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

PixelPlanes picture_readings(const Problem *problem, const double *readings, Region part)
{
    const size_t size = problem_reading_size(problem), count = problem_readings(problem);
    const size_t planes = problem_planes(problem), width = picture_all(problem).width;
    const int32_t *rows = problem->spec.rows;
    const PixelPlanes pixels = {g_new0(double, planes *region_pixels(part)), planes, part.height,
                                part.width};
    for (size_t row = 0; row < part.height; row++) {
        const size_t start = (part.top + row) * width + part.left;
        const size_t first = rows ? first_reading_from(problem, start) : start;
        for (size_t plane = 0; plane < planes; plane++) {
            const double *series = readings + plane / size * count * size + plane % size;
            double *out = pixel_planes_row(pixels, plane, row);
            for (size_t column = 0, i = first; column < part.width; column++)
                out[column] = !rows || (i < count && (size_t)rows[i] == start + column)
                                  ? series[size * i++]
                                  : NAN;
        }
    }
    return pixels;
}

static Problem *problem_of_part(const Problem *base, PixelPlanes *pixels, Region part, Grid psf,
                                GError **error)
{
    PictureInfo info = *base->picture;
    info.place =
        (Region){info.place.left + part.left, info.place.top + part.top, part.width, part.height};
    Problem *problem = picture_problem_new(pixels, problem_is_complex(base), psf, &info, error);
    if (problem)
        problem->spacing = base->spacing;
    return problem;
}

Problem *picture_problem_part(const Problem *problem, Region part, GError **error)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    if (!app_check_memory(2 * sizeof(double) *
                              (double)(region_pixels(part) * problem_planes(problem)),
                          _("a tile"), error))
        return NULL;
    g_auto(PixelPlanes) pixels = picture_readings(problem, problem->b, part);
    g_autoptr(GBytes) kernel =
        spec->entries ? g_bytes_new_static(spec->entries, problem_entries(problem) * sizeof(double))
                      : NULL;
    return problem_of_part(problem, &pixels, part,
                           (Grid){kernel, spec->entry_rows, spec->entry_columns}, error);
}

bool picture_find_region(const Problem *content, Region asked, Region *found, GError **error)
{
    const size_t bin = content->picture->bin;
    const Region all = picture_all(content);
    *found = asked.width ? (Region){asked.left / bin, asked.top / bin, MAX(asked.width / bin, 1),
                                    MAX(asked.height / bin, 1)}
                         : all;
    if (found->left + found->width <= all.width && found->top + found->height <= all.height)
        return true;
    g_autofree char *text = region_text(asked);
    return app_fail(error, APP_ERROR_INPUT,
                    _("the region %s does not lie within the picture, which is %zu wide and %zu "
                      "high"),
                    text, all.width * bin, all.height * bin);
}

static void hide_painted(PixelPlanes pixels, Region part, const uint8_t *painted, size_t width)
{
    for (size_t row = 0; row < part.height; row++)
        for (size_t column = 0; column < part.width; column++)
            if (!painted[(part.top + row) * width + part.left + column])
                pixel_planes_hide(pixels, row * part.width + column);
}

static void take_truth(Problem *problem, const Problem *content, Region part)
{
    const Region inside = picture_in_unknown(problem);
    g_auto(PixelPlanes) truth = pixel_planes_crop(picture_unknown(content, content->truth), part);
    problem->truth = pixel_planes_extend(truth, inside.top, inside.left,
                                         (PdncgShape){problem->spec.height, problem->spec.width})
                         .values;
}

Problem *picture_problem_for(Problem *content, const Settings *settings, GBytes *painted,
                             GError **error)
{
    Region part;
    g_auto(Grid) psf = psf_for_settings(content->picture, settings);
    if (!picture_find_region(content, settings->region, &part, error))
        return NULL;
    if (!psf.values && !painted && region_equal(part, picture_all(content)))
        return problem_ref(content);
    const double unknowns = (double)(part.height + psf.height) * (double)(part.width + psf.width) *
                            (double)problem_planes(content);
    if (!app_check_memory((content->truth ? 4 : 2) * unknowns * sizeof(double), _("this picture"),
                          error))
        return NULL;
    g_auto(PixelPlanes) pixels = picture_readings(content, content->b, part);
    if (painted)
        hide_painted(pixels, part, g_bytes_get_data(painted, NULL), content->spec.width);
    Problem *problem = problem_of_part(content, &pixels, part, psf, error);
    if (!problem)
        return NULL;
    problem->picture->painted = painted ? g_bytes_ref(painted) : NULL;
    if (content->truth)
        take_truth(problem, content, part);
    notices_extend(problem->notices, content->notices);
    warnings_extend(problem->warnings, content->warnings);
    return problem;
}
