/* The inner loops of the projector, for any processor. */
#include "operators/radon.h"

enum {
    RAYS_AT_ONCE = 64
};

static void project(const Bundle *bundle, const Lines *lines, size_t begin, size_t end)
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

void radon_spread(const Bundle *bundle, const Lines *lines, size_t begin, size_t end)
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

RadonKernels radon_kernels(void)
{
#ifdef __x86_64__
    if (WIDEST_VECTORS >= 512 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq"))
        return radon_kernels_avx512;
    if (WIDEST_VECTORS >= 256 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return radon_kernels_avx2;
#endif
    return (RadonKernels){project, radon_spread};
}
