/* The inner loops of the projector. With AVX-512, eight neighbours nearly always read from sixteen
 * consecutive numbers, so a permutation of two vectors takes the place of a gather. */
#include "operators/radon.h"

#include <math.h>

enum {
    RAYS_AT_ONCE = 64
};

SPECIALISED double clamped(double place, double last)
{
    const double from_zero = place > 0 ? place : 0;
    return from_zero < last ? from_zero : last;
}

VECTORISED static void project(const Bundle *bundle, const Lines *lines, size_t begin, size_t end)
{
    const double *start = bundle->start, *slope = bundle->slope;
    const double last = (double)lines->length + 1;
    double *sums = bundle->values;
    for (size_t r = begin; r < end; r++) {
        const double *line = lines->values + r * lines->stride;
        const double steps = (double)r;
#pragma omp simd
        for (size_t d = 0; d < bundle->count; d++) {
            const double place = clamped(start[d] + steps * slope[d], last);
            const int left = (int)place;
            sums[d] += line[left] + (place - left) * (line[left + 1] - line[left]);
        }
    }
}

VECTORISED static void spread(const Bundle *bundle, const Lines *lines, size_t begin, size_t end)
{
    const double last = (double)lines->length + 1;
    for (size_t first = 0; first < bundle->count; first += RAYS_AT_ONCE) {
        const double *start = bundle->start + first, *slope = bundle->slope + first;
        const double *values = bundle->values + first;
        const size_t count = smaller(RAYS_AT_ONCE, bundle->count - first);
        for (size_t r = begin; r < end; r++) {
            double *line = lines->values + r * lines->stride;
            const double steps = (double)r;
            double to_left[RAYS_AT_ONCE], to_right[RAYS_AT_ONCE];
            int left[RAYS_AT_ONCE];
#pragma omp simd
            for (size_t d = 0; d < count; d++) {
                const double place = clamped(start[d] + steps * slope[d], last);
                left[d] = (int)place;
                to_right[d] = (place - left[d]) * values[d];
                to_left[d] = values[d] - to_right[d];
            }
            /* Two passes, so that a ray seldom waits for the store of the one before. */
            for (size_t d = 0; d < count; d++)
                line[left[d]] += to_left[d];
            for (size_t d = 0; d < count; d++)
                line[left[d] + 1] += to_right[d];
        }
    }
}

#if defined(__x86_64__) && WIDEST_VECTORS >= 512
#include <immintrin.h>

#define WIDE __attribute__((target("avx512f,avx512dq")))

/* Eight indices, as offsets from the first. */
typedef struct {
    __m512i offsets;
    int64_t first;
    bool is_narrow;
} Window;

WIDE SPECIALISED Window window_at(__m512d whole_numbers)
{
    const __m512i indices = _mm512_cvttpd_epi64(whole_numbers);
    const __m128i low = _mm512_castsi512_si128(indices);
    const __m512i offsets = _mm512_sub_epi64(indices, _mm512_broadcastq_epi64(low));
    return (Window){offsets, _mm_cvtsi128_si64(low),
                    !_mm512_cmpgt_epu64_mask(offsets, _mm512_set1_epi64(15))};
}

WIDE SPECIALISED __m512d look_up(const double *table, Window window)
{
    const double *from = table + window.first;
    if (__builtin_expect(window.is_narrow, 1))
        return _mm512_permutex2var_pd(_mm512_loadu_pd(from), window.offsets,
                                      _mm512_loadu_pd(from + 8));
    __m512d values = {0};
    for (int lane = 0; lane < 8; lane++)
        values[lane] = from[window.offsets[lane]];
    return values;
}

WIDE SPECIALISED __m512d within(__m512d values, double least, double most)
{
    return _mm512_min_pd(_mm512_max_pd(values, _mm512_set1_pd(least)), _mm512_set1_pd(most));
}

WIDE SPECIALISED __m512d hat(__m512d distance)
{
    return _mm512_max_pd(1 - _mm512_abs_pd(distance), _mm512_setzero_pd());
}

WIDE static void project_wide(const Bundle *bundle, const Lines *lines, size_t begin, size_t end)
{
    const double last = (double)lines->length + 1;
    const size_t stride = lines->stride;
    for (size_t d = 0; d < bundle->count; d += 8) {
        const __m512d start = _mm512_loadu_pd(bundle->start + d);
        const __m512d slope = _mm512_loadu_pd(bundle->slope + d);
        const __m512d top = start + (double)begin * slope, bottom = start + (double)end * slope;
        if (!_mm512_cmplt_pd_mask(within(_mm512_min_pd(top, bottom), 0, last),
                                  within(_mm512_max_pd(top, bottom) + 1, 0, last)))
            continue;
        const double *line = lines->values + begin * stride;
        __m512d sums = _mm512_loadu_pd(bundle->values + d), steps = _mm512_set1_pd((double)begin);
        for (size_t r = begin; r < end; r++, line += stride, steps += 1) {
            const __m512d place = within(start + steps * slope, 0, last);
            const __m512d whole = _mm512_floor_pd(place);
            const Window window = window_at(whole);
            const __m512d left = look_up(line, window), right = look_up(line + 1, window);
            sums += left + (place - whole) * (right - left);
        }
        _mm512_storeu_pd(bundle->values + d, sums);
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
WIDE SPECIALISED void collect(const Bundle *bundle, Crossing at, size_t taps, bool is_parallel)
{
    const Bundle rays = *bundle;
    const double parallel_spacing = 1 / at.reach, lead = is_parallel ? 0 : 1 - at.reach;
    __m512d place = (double)at.first + (__m512d){0, 1, 2, 3, 4, 5, 6, 7};
    for (size_t j = at.first; j <= at.last; j += 8, place += 8) {
        const __m512d below = at.below + place * rays.below.per_place;
        __m512d ray = at.above + place * rays.above.per_place;
        if (!is_parallel)
            ray /= below;
        const __m512d first =
            _mm512_floor_pd(within(ray + lead, -(double)taps, (double)rays.count));
        const Window window = window_at(first);
        __m512d sum = _mm512_loadu_pd(at.line + j);
#pragma GCC unroll 4
        for (size_t k = 0; k < taps; k++) {
            __m512d spacing = _mm512_set1_pd(parallel_spacing);
            if (!is_parallel)
                spacing = below * look_up(rays.spacings + k, window);
            sum += hat((ray - first - (double)k) * spacing) * look_up(rays.values + k, window);
        }
        _mm512_storeu_pd(at.line + j, sum);
    }
}

WIDE static void spread_wide(const Bundle *bundle, const Lines *lines, size_t begin, size_t end)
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
            spread(bundle, lines, r, r + 1);
    }
}
#endif

RadonKernels radon_kernels(void)
{
#ifdef WIDE
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        return (RadonKernels){project_wide, spread_wide};
#endif
    return (RadonKernels){project, spread};
}
