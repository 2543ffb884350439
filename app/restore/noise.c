#include "app/restore/noise.h"

#include "app/restore/picture-problem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEVELS = 4,
    PATCH = 32, /* the side of a patch, whose middle gives its details */
    MIDDLE = 16,
    STRIDE = 12,
    MOST_ACROSS = 18, /* patches each way */
    FLAT_LEVEL = 2,   /* from 0: the one that says what is flat */
    FEWEST_DETAILS = 16
};

/* A scene's diagonal details gain about this much energy from each level to the next, and its level
 * and upright ones have this much more than the diagonal. Noise has neither excess. */
static const double SCENE_GROWTH = 6, SCENE_EDGES = 4;
/* The flattest patches are those within this factor of the one at this quantile. */
static const double FLAT_QUANTILE = 0.03, FLAT_SLACK = 1.4;
/* Noise is lost where this share of a patch is at the picture's darkest or brightest. */
static const double CLIPPED = 0.1;
/* A few sharp edges have energy too, but noise is in every detail. So a deviation may be only this
 * much above the one that the mean fourth root of the energies gives. */
static const double SPARSE_SLACK = 1.25;
/* That mean, for the energy of one normal number and the mean energy of two. */
static const double ROOT_OF_ONE = 0.822, ROOT_OF_TWO = 0.906;
/* Noise leaves few details at nil. If this share of the second level's are, there is none, however
 * many edges the others hold. */
static const double MOST_NIL = 1.0 / 3, NIL = 4e-4;
static const double CHROMA_SHARE = 0.3;
/* Of the contrast: about the rounding of an 8-bit photo. */
static const double LEAST_NOISE = 4e-3;

typedef struct {
    double diagonal, edges; /* sums of energies */
    double count, nil;      /* of the details, and of those whose diagonal is nil in brightness */
} Energy;

typedef struct {
    Energy levels[LEVELS];
    double activity; /* of the middle levels, in brightness */
    bool is_clipped;
    float edges[MIDDLE * MIDDLE]; /* at FLAT_LEVEL, in brightness; NAN where unknown */
} Patch;

typedef struct {
    double sum, count;
} Box;

static double without_sparse(double energy, double roots, double count)
{
    return fmin(energy, count * SPARSE_SLACK * SPARSE_SLACK * pow(roots / count, 4));
}

/* Grows each box to twice its side, and adds the details between its quarters. They are scaled so
 * that white noise gives them its own deviation, however many pixels are missing. */
static void add_level(Patch *patch, Box *boxes, PdncgShape shape, size_t level, double weight,
                      bool is_brightness)
{
    const size_t half = (size_t)1 << level, stride = shape.width;
    const size_t down = shape.height + 1 - 2 * half, across = shape.width + 1 - 2 * half;
    const size_t top = (down - MIN(down, MIDDLE)) / 2, left = (across - MIN(across, MIDDLE)) / 2;
    Energy own = {0};
    Energy roots = {0};
    for (size_t row = 0; row < down; row++)
        for (size_t column = 0; column < across; column++) {
            Box *box = boxes + row * stride + column;
            const Box a = box[0], b = box[half], c = box[half * stride],
                      d = box[half * stride + half];
            *box = (Box){a.sum + b.sum + c.sum + d.sum, a.count + b.count + c.count + d.count};
            if (row - top >= MIDDLE || column - left >= MIDDLE ||
                a.count * b.count * c.count * d.count == 0)
                continue;
            const double scale = 1 / (1 / a.count + 1 / b.count + 1 / c.count + 1 / d.count);
            const double falling = a.sum / a.count - d.sum / d.count,
                         rising = b.sum / b.count - c.sum / c.count,
                         twist =
                             a.sum / a.count + d.sum / d.count - b.sum / b.count - c.sum / c.count;
            const double edges = scale * (falling * falling + rising * rising);
            own = (Energy){own.diagonal + scale * twist * twist, own.edges + edges, own.count + 1,
                           own.nil + (scale * twist * twist < NIL * NIL)};
            roots.diagonal += sqrt(sqrt(scale) * fabs(twist));
            roots.edges += sqrt(sqrt(edges));
            float *kept = &patch->edges[(row - top) * MIDDLE + column - left];
            if (is_brightness && level == FLAT_LEVEL)
                *kept = (isnan(*kept) ? 0 : *kept) + (float)edges;
        }
    own.diagonal = without_sparse(own.diagonal, roots.diagonal / ROOT_OF_ONE, own.count);
    own.edges = without_sparse(own.edges, roots.edges / ROOT_OF_TWO, own.count);
    Energy *total = &patch->levels[level];
    *total = (Energy){total->diagonal + weight * own.diagonal, total->edges + weight * own.edges,
                      own.count, is_brightness ? own.nil : total->nil};
    if (is_brightness && (level == 1 || level == 2))
        patch->activity += own.count > 0 ? own.edges / own.count : INFINITY;
}

/* Of a colour picture, the orthonormal brightness and two differences of hue. */
static double value_in(PixelPlanes pixels, size_t plane, size_t i)
{
    const size_t count = pixels.height * pixels.width;
    const double *p = pixels.values + i;
    if (pixels.planes != 3)
        return p[plane * count];
    return plane == 0   ? (p[0] + p[count] + p[2 * count]) / sqrt(3)
           : plane == 1 ? (p[0] - p[2 * count]) / G_SQRT2
                        : (p[0] - 2 * p[count] + p[2 * count]) / sqrt(6);
}

static void measure_patch(Patch *patch, const Problem *problem, Region part, double contrast)
{
    g_auto(PixelPlanes) pixels = picture_readings(problem, problem->b, part);
    const size_t count = region_pixels(part);
    size_t clipped = 0;
    for (size_t i = 0; i < pixels.planes * count; i++)
        clipped +=
            pixels.values[i] == problem->picture->low || pixels.values[i] == problem->picture->high;
    patch->is_clipped = (double)clipped > CLIPPED * (double)(pixels.planes * count);
    for (size_t i = 0; i < G_N_ELEMENTS(patch->edges); i++)
        patch->edges[i] = NAN;
    for (size_t plane = 0; plane < pixels.planes; plane++) {
        const bool is_hue = pixels.planes == 3 && plane > 0;
        Box boxes[PATCH * PATCH] = {0};
        for (size_t i = 0; i < count; i++)
            if (!isnan(pixels.values[i]))
                boxes[i] = (Box){value_in(pixels, plane, i) / contrast, 1};
        for (size_t level = 0; level < LEVELS && 2U << level <= MIN(part.height, part.width);
             level++)
            add_level(patch, boxes, (PdncgShape){part.height, part.width}, level,
                      is_hue ? CHROMA_SHARE : 1, !is_hue);
    }
}

static int flatter_first(const void *a, const void *b)
{
    const Patch *first = a, *second = b;
    return (first->activity > second->activity) - (first->activity < second->activity);
}

/* Sorts the patches. Clipped ones count only if they are most of the picture, as in a drawing. */
static void gather_flattest(Patch *patches, size_t count, Energy means[LEVELS])
{
    size_t clipped = 0;
    for (size_t i = 0; i < count; i++)
        clipped += patches[i].is_clipped;
    for (size_t i = 0; 4 * clipped < 3 * count && i < count; i++)
        if (patches[i].is_clipped)
            patches[i].activity = INFINITY;
    qsort(patches, count, sizeof *patches, flatter_first);
    const size_t typical = MIN(MAX((size_t)(FLAT_QUANTILE * (double)count), 1), count - 1);
    const double limit =
        FLAT_SLACK * patches[isfinite(patches[typical].activity) ? typical : 0].activity;
    for (size_t level = 0; level < LEVELS; level++) {
        Energy sum = {0};
        for (size_t i = 0; i < count && patches[i].activity <= limit; i++) {
            const Energy own = patches[i].levels[level];
            sum = (Energy){sum.diagonal + own.diagonal, sum.edges + own.edges,
                           sum.count + own.count, sum.nil + own.nil};
        }
        means[level] =
            sum.count < FEWEST_DETAILS
                ? (Energy){NAN, NAN}
                : (Energy){sum.diagonal / sum.count, sum.edges / sum.count, 1, sum.nil / sum.count};
    }
}

/* The deviation of a level's noise, less what the scene adds. NAN if it has too few details. */
static double noise_at(const Energy *level)
{
    const double own = level->diagonal;
    const double variance =
        fmin(own, fmin((SCENE_GROWTH * own - level[1].diagonal) / (SCENE_GROWTH - 1),
                       (SCENE_EDGES * own - level->edges) / (SCENE_EDGES - 1)));
    return isnan(own) ? NAN : sqrt(fmax(variance, 0));
}

static double flat_share(const Patch *patches, size_t count, double noise)
{
    double flat = 0, known = 0;
    for (const Patch *patch = patches; patch < patches + count; patch++)
        for (size_t i = 0; i < G_N_ELEMENTS(patch->edges); i++) {
            known += !isnan(patch->edges[i]);
            flat += patch->edges[i] < 2 * noise * noise;
        }
    return known > 0 ? flat / known : 1;
}

static double contrast_of(const Problem *problem)
{
    const size_t step = problem->m / 100000 * 2 + 1;
    double count = 0, sum = 0, squares = 0;
    for (size_t i = 0; i < problem->m; i += step) {
        count++;
        const double value = problem->b[i] - problem->b[0];
        sum += value;
        squares += value * value;
    }
    const double deviation = sqrt(fmax(squares / count - sum * sum / count / count, 0));
    return deviation > 0 ? deviation : problem->b[0] != 0 ? fabs(problem->b[0]) : 1;
}

Noise noise_measure(const Problem *problem)
{
    const Region all = picture_all(problem);
    const size_t height = MIN(all.height, PATCH), width = MIN(all.width, PATCH);
    const size_t down = MIN((all.height - height) / STRIDE + 1, MOST_ACROSS),
                 across = MIN((all.width - width) / STRIDE + 1, MOST_ACROSS);
    const double contrast = contrast_of(problem);
    g_autofree Patch *patches = g_new0(Patch, down * across);
    for (size_t i = 0; i < down * across; i++)
        measure_patch(&patches[i], problem,
                      (Region){i % across * (all.width - width) / MAX(across - 1, 1),
                               i / across * (all.height - height) / MAX(down - 1, 1), width,
                               height},
                      contrast);
    Energy means[LEVELS];
    gather_flattest(patches, down * across, means);
    if (means[1].nil > MOST_NIL)
        memset(means, 0, sizeof means);
    const double fine = fmax(LEAST_NOISE, fmax(noise_at(&means[0]), noise_at(&means[1])));
    const double finest = fmax(LEAST_NOISE, fmin(fine, sqrt(means[0].diagonal)));
    /* Noise that grows over the first two levels goes on growing, though edges may hide that. */
    const double foreseen = fmin(fine * sqrt(fine / finest), sqrt(fmax(means[2].diagonal, 0)));
    const double strongest = fmax(fmax(fine, foreseen), noise_at(&means[2]));
    return (Noise){finest * contrast, fine * contrast, strongest * contrast,
                   flat_share(patches, down * across, strongest), contrast};
}
