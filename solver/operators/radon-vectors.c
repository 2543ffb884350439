/* The inner loops of the projector on whole vectors. This file is compiled for AVX2 and for
 * AVX-512. A gather instruction would be slower than either way of looking up below. */
#include "operators/radon.h"

#include <immintrin.h>
#include <math.h>

#ifdef __AVX512F__
typedef double Lanes __attribute__((vector_size(64)));
#define VECTOR(operation) _mm512_##operation##_pd
#else
typedef double Lanes __attribute__((vector_size(32)));
#define VECTOR(operation) _mm256_##operation##_pd
#endif

enum {
    LANES = sizeof(Lanes) / sizeof(double)
};

/* A table's entries at some indices, and those after them. */
typedef struct {
    Lanes left, right;
} Neighbours;

#ifdef __AVX512F__
static const Lanes LANE_NUMBERS = {0, 1, 2, 3, 4, 5, 6, 7};

/* Eight indices, as offsets from the first. They nearly always lie within sixteen numbers, so a
 * permutation of two vectors finds them. */
typedef struct {
    __m512i offsets;
    int64_t first;
    bool is_narrow;
} Window;

SPECIALISED Window window_at(Lanes whole_numbers)
{
    const __m512i indices = _mm512_cvttpd_epi64(whole_numbers);
    const __m128i low = _mm512_castsi512_si128(indices);
    const __m512i offsets = _mm512_sub_epi64(indices, _mm512_broadcastq_epi64(low));
    return (Window){offsets, _mm_cvtsi128_si64(low),
                    !_mm512_cmpgt_epu64_mask(offsets, _mm512_set1_epi64(15))};
}

SPECIALISED Lanes look_up_one(const double *table, Window window)
{
    const double *from = table + window.first;
    if (__builtin_expect(window.is_narrow, 1))
        return _mm512_permutex2var_pd(_mm512_loadu_pd(from), window.offsets,
                                      _mm512_loadu_pd(from + 8));
    Lanes values = {0};
    for (int lane = 0; lane < LANES; lane++)
        values[lane] = from[window.offsets[lane]];
    return values;
}

SPECIALISED Neighbours look_up(const double *table, Window window)
{
    return (Neighbours){look_up_one(table, window), look_up_one(table + 1, window)};
}

SPECIALISED bool any_below(Lanes a, Lanes b)
{
    return _mm512_cmplt_pd_mask(a, b);
}
#else
static const Lanes LANE_NUMBERS = {0, 1, 2, 3};

typedef struct {
    int64_t at[LANES];
} Window;

SPECIALISED Window window_at(Lanes whole_numbers)
{
    const __m128i indices = _mm256_cvttpd_epi32(whole_numbers);
    const int64_t low = _mm_cvtsi128_si64(indices), high = _mm_extract_epi64(indices, 1);
    return (Window){{(int32_t)low, low >> 32, (int32_t)high, high >> 32}};
}

/* One load brings both neighbours. */
SPECIALISED Neighbours look_up(const double *table, Window window)
{
    const Lanes even = _mm256_loadu2_m128d(table + window.at[2], table + window.at[0]);
    const Lanes odd = _mm256_loadu2_m128d(table + window.at[3], table + window.at[1]);
    return (Neighbours){_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd)};
}

SPECIALISED bool any_below(Lanes a, Lanes b)
{
    return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ));
}
#endif

SPECIALISED Lanes within(Lanes values, double least, double most)
{
    return VECTOR(min)(VECTOR(max)(values, VECTOR(set1)(least)), VECTOR(set1)(most));
}

SPECIALISED Lanes hat(Lanes distance)
{
    return VECTOR(max)(1 - VECTOR(andnot)(VECTOR(set1)(-0.0), distance), VECTOR(setzero)());
}

SPECIALISED Lanes sum_along(const Lines *lines, size_t begin, size_t end, Lanes start, Lanes slope,
                            bool may_leave)
{
    const double last = (double)lines->length + 1, *line = lines->values + begin * lines->stride;
    Lanes sums = {0}, steps = VECTOR(set1)((double)begin);
    for (size_t r = begin; r < end; r++, line += lines->stride, steps += 1) {
        Lanes place = start + steps * slope;
        if (may_leave)
            place = within(place, 0, last);
        const Lanes whole = VECTOR(floor)(place);
        const Neighbours pixels = look_up(line, window_at(whole));
        sums += pixels.left + (place - whole) * (pixels.right - pixels.left);
    }
    return sums;
}

static void project(const Bundle *bundle, const Lines *lines, size_t begin, size_t end)
{
    const double last = (double)lines->length + 1;
    for (size_t d = 0; d < bundle->count; d += LANES) {
        const Lanes start = VECTOR(loadu)(bundle->start + d),
                    slope = VECTOR(loadu)(bundle->slope + d);
        const Lanes top = start + (double)begin * slope, bottom = start + (double)end * slope;
        const Lanes least = VECTOR(min)(top, bottom), most = VECTOR(max)(top, bottom) + 1;
        if (!any_below(within(least, 0, last), within(most, 0, last)))
            continue;
        const Lanes sums = any_below(least, VECTOR(set1)(1)) || any_below(VECTOR(set1)(last), most)
                               ? sum_along(lines, begin, end, start, slope, true)
                               : sum_along(lines, begin, end, start, slope, false);
        VECTOR(storeu)(bundle->values + d, VECTOR(loadu)(bundle->values + d) + sums);
    }
}

/* The stretch of one line that a bundle crosses. */
typedef struct {
    double *line;
    size_t first, last;  /* places */
    double above, below; /* at place 0 */
    double reach;        /* the rays that touch a pixel are within this of the one through it */
} Crossing;

SPECIALISED Crossing crossing_of(const Bundle *bundle, const Lines *lines, size_t r)
{
    const double steps = (double)r, length = (double)lines->length;
    const double one = bundle->start[0] + steps * bundle->slope[0];
    const double other =
        bundle->start[bundle->count - 1] + steps * bundle->slope[bundle->count - 1];
    const double from = clamped(one < other ? one : other, length + 1);
    const double to = clamped(1 + (one < other ? other : one), length);
    const double above = bundle->above.constant + steps * bundle->above.per_line;
    const double below = bundle->below.constant + steps * bundle->below.per_line;
    const double nearest =
        below + bundle->below.per_place * (bundle->below.per_place < 0 ? length + 1 : 0);
    const double change = bundle->above.per_place * below - bundle->below.per_place * above;
    return (Crossing){
        lines->values + r * lines->stride, larger((size_t)from, 1), (size_t)to, above, below,
        fabs(change) / (nearest * nearest)};
}

/* Each pixel collects from the `taps` rays that may touch it, with the weights that `project` gives
 * it. */
SPECIALISED void collect(const Bundle *bundle, Crossing at, size_t taps, bool is_parallel)
{
    const Bundle rays = *bundle;
    const double parallel_spacing = 1 / at.reach, lead = 1 - at.reach;
    Lanes place = (double)at.first + LANE_NUMBERS;
    for (size_t j = at.first; j <= at.last; j += LANES, place += LANES) {
        const Lanes below = at.below + place * rays.below.per_place;
        Lanes ray = at.above + place * rays.above.per_place;
        if (!is_parallel)
            ray /= below;
        const Lanes first = VECTOR(floor)(
            within(is_parallel ? ray : ray + lead, -(double)taps, (double)rays.count));
        const Window window = window_at(first);
        Lanes sum = VECTOR(loadu)(at.line + j);
#pragma GCC unroll 2
        for (size_t k = 0; k < taps; k += 2) {
            const Neighbours values = look_up(rays.values + k, window);
            Neighbours spacings = {VECTOR(set1)(parallel_spacing), VECTOR(set1)(parallel_spacing)};
            if (!is_parallel) {
                spacings = look_up(rays.spacings + k, window);
                spacings = (Neighbours){below * spacings.left, below * spacings.right};
            }
            sum += hat((ray - first - (double)k) * spacings.left) * values.left;
            if (k + 1 < taps)
                sum += hat((ray - first - (double)(k + 1)) * spacings.right) * values.right;
        }
        VECTOR(storeu)(at.line + j, sum);
    }
}

static void spread(const Bundle *bundle, const Lines *lines, size_t begin, size_t end)
{
    for (size_t r = begin; r < end; r++) {
        const Crossing at = crossing_of(bundle, lines, r);
        if (bundle->is_parallel)
            collect(bundle, at, 2, true);
        else if (at.reach <= 1)
            collect(bundle, at, 2, false);
        else if (at.reach <= 1.5)
            collect(bundle, at, 3, false);
        else if (at.reach <= 2)
            collect(bundle, at, 4, false);
        else
            radon_spread(bundle, lines, r, r + 1);
    }
}

const RadonKernels RADON_KERNELS = {project, spread};
