#include "app/problem/patterns.h"

#include "app/base/portable-math.h"
#include "app/problem/mask.h"

#include <math.h>
#include <string.h>

/* The mask as a picture, with the place of zero frequency. */
typedef struct {
    size_t height, width;
    double origin_row, origin_column;
    double reach; /* the highest frequency along an axis, as a share of its length */
} Plane;

/* 0 at the origin, 1 at the end of an axis. */
static double radius(const Plane *plane, size_t place)
{
    g_assert(plane->width > 0);
    const size_t row = place / plane->width, column = place % plane->width;
    const double down = ((double)row - plane->origin_row) / (double)plane->height;
    const double across = ((double)column - plane->origin_column) / (double)plane->width;
    return sqrt(down * down + across * across) / plane->reach;
}

/* Ranking by this draws without replacement, with a chance in proportion to 1 / rarity. */
static double weighted_rank(Random *random, double rarity)
{
    return -portable_log(random_uniform(random)) * rarity;
}

static void rank_variable(const Plane *plane, Random *random, double *ranks)
{
    for (size_t i = 0; i < plane->height * plane->width; i++) {
        const double r = radius(plane, i) + 0.01;
        ranks[i] = weighted_rank(random, plane->height > 1 ? r * r : r);
    }
}

/* Whole rows, denser near the origin; the last row taken is cut short at both ends. */
static void rank_cartesian(const Plane *plane, Random *random, double *ranks)
{
    for (size_t row = 0; row < plane->height; row++) {
        const double r = fabs((double)row - plane->origin_row) / (double)plane->height;
        const double rank = weighted_rank(random, r * r);
        for (size_t i = row * plane->width; i < (row + 1) * plane->width; i++)
            ranks[i] = rank + 1e-12 * radius(plane, i);
    }
}

/* Evenly spaced rows, one of them through the origin; the farthest is cut short at both ends. */
static void rank_regular(const Plane *plane, size_t count, double *ranks)
{
    const size_t height = plane->height, width = plane->width, lines = (count + width - 1) / width;
    for (size_t i = 0; i < height * width; i++)
        ranks[i] = INFINITY;
    for (size_t line = 0; line < lines; line++) {
        const size_t row = ((size_t)plane->origin_row + line * height / lines) % height;
        for (size_t i = row * width; i < (row + 1) * width; i++)
            ranks[i] = fabs((double)row - plane->origin_row) + 1e-3 * radius(plane, i);
    }
}

/* Marks evenly spaced lines through the origin, and returns the places they cover. */
static size_t draw_spokes(const Plane *plane, size_t spokes, uint8_t *covered)
{
    const double height = (double)plane->height, width = (double)plane->width;
    size_t count = 0;
    memset(covered, 0, plane->height * plane->width);
    for (size_t spoke = 0; spoke < spokes; spoke++) {
        const double turns = (double)spoke / (2 * (double)spokes);
        const double down = portable_sin(turns) * height, across = portable_cos(turns) * width;
        const double longer = fmax(fabs(down), fabs(across));
        const long steps = (long)(fabs(down) > fabs(across) ? plane->height : plane->width);
        for (long step = -steps; step <= steps; step++) {
            const double row = plane->origin_row + round((double)step * down / longer);
            const double column = plane->origin_column + round((double)step * across / longer);
            if (row < 0 || row >= height || column < 0 || column >= width)
                continue;
            uint8_t *place = covered + (size_t)(row * width + column);
            count += !*place;
            *place = 1;
        }
    }
    return count;
}

/* The fewest spokes that cover `count`, less their outermost points. */
static void rank_radial(const Plane *plane, size_t count, double *ranks)
{
    const size_t n = plane->height * plane->width;
    g_autofree uint8_t *covered = g_malloc(n);
    size_t too_few = 0, enough = 8 * MIN(plane->height, plane->width);
    while (enough - too_few > 1) {
        const size_t middle = (too_few + enough) / 2;
        if (draw_spokes(plane, middle, covered) > count)
            enough = middle;
        else
            too_few = middle;
    }
    draw_spokes(plane, enough, covered);
    for (size_t i = 0; i < n; i++)
        ranks[i] = radius(plane, i) + (covered[i] ? 0 : 10);
}

double *pattern_ranks(const char *pattern, PdncgDomain domain, size_t height, size_t width,
                      size_t count, int seed)
{
    const bool centred = domain == PDNCG_DOMAIN_FOURIER || domain == PDNCG_DOMAIN_PIXELS;
    const size_t n = height * width, row = centred ? height / 2 : 0,
                 column = centred ? width / 2 : 0;
    const Plane plane = {height, width, (double)row, (double)column, centred ? 0.5 : 1};
    Random random = random_start(seed, STREAM_PATTERN);
    g_autofree double *shown = g_new0(double, n);
    if (g_str_equal(pattern, "variable"))
        rank_variable(&plane, &random, shown);
    else if (g_str_equal(pattern, "cartesian"))
        rank_cartesian(&plane, &random, shown);
    else if (g_str_equal(pattern, "regular"))
        rank_regular(&plane, count, shown);
    else if (g_str_equal(pattern, "radial"))
        rank_radial(&plane, count, shown);
    else if (g_str_equal(pattern, "lowest"))
        for (size_t i = 0; i < n; i++)
            shown[i] = radius(&plane, i);
    else
        for (size_t i = 0; i < n; i++)
            shown[i] = random_uniform(&random);

    g_autofree int32_t *layout = mask_layout(domain, height, width);
    double *ranks = g_new0(double, n);
    for (size_t i = 0; i < n; i++)
        ranks[layout[i]] = shown[i];
    return ranks;
}

/* Hoare's selection: the value that sorting would put at `wanted`. */
static double select_value(double *values, long n, long wanted)
{
    Random random = random_start(0, STREAM_PATTERN);
    for (long low = 0, high = n - 1; low < high;) {
        const double pivot = values[low + (long)(random_uniform(&random) * (double)(high - low))];
        long left = low, right = high;
        while (left <= right) {
            while (values[left] < pivot)
                left++;
            while (values[right] > pivot)
                right--;
            if (left <= right) {
                const double held = values[left];
                values[left++] = values[right];
                values[right--] = held;
            }
        }
        if (right < wanted)
            low = left;
        if (wanted < left)
            high = right;
    }
    return values[wanted];
}

int32_t *lowest_ranks(const double *ranks, size_t n, size_t count)
{
    g_autofree double *scratch = g_memdup2(ranks, n * sizeof *ranks);
    const double last = select_value(scratch, (long)n, (long)count - 1);
    size_t ties = count;
    for (size_t i = 0; i < n; i++)
        ties -= ranks[i] < last;
    int32_t *places = g_new0(int32_t, count);
    for (size_t i = 0, taken = 0; i < n; i++)
        if (ranks[i] < last || (ranks[i] == last && ties > 0)) {
            ties -= ranks[i] == last;
            places[taken++] = (int32_t)i;
        }
    return places;
}
