#include "app/mri/coil-maps.h"

#include <math.h>

enum {
    /* A wider centre puts the object's edges and noise into the maps. */
    WIDEST_CENTRE = 31,
    /* The strongest reading is seldom exactly at zero frequency. */
    USUAL_DRIFT = 2,
};

static bool is_measured(const CoilData *scan, KspaceCentre centre)
{
    const long top = (long)(centre.place / scan->width) - (long)(centre.height / 2),
               left = (long)(centre.place % scan->width) - (long)(centre.width / 2);
    for (long row = top; row < top + (long)centre.height; row++)
        for (long column = left; column < left + (long)centre.width; column++)
            if (!scan->measured[index_of_frequency(row, scan->height) * scan->width +
                                index_of_frequency(column, scan->width)])
                return false;
    return true;
}

KspaceCentre kspace_find_centre(const CoilData *scan, size_t height, size_t width)
{
    const size_t tallest = MIN(scan->height, WIDEST_CENTRE * scan->height / height),
                 widest = MIN(scan->width, WIDEST_CENTRE * scan->width / width);
    const size_t peak = coil_data_peak(scan);
    const bool has_drifted = labs(frequency_at(peak / scan->width, scan->height)) > USUAL_DRIFT ||
                             labs(frequency_at(peak % scan->width, scan->width)) > USUAL_DRIFT;
    KspaceCentre centre = {has_drifted ? peak : 0, 1, 1};
    if (!is_measured(scan, centre))
        return (KspaceCentre){0};
    for (size_t step = 0; step < MAX(tallest, widest); step++) {
        KspaceCentre larger = centre;
        *(step % 2 ? &larger.height : &larger.width) += 2;
        if (larger.height <= tallest && larger.width <= widest && is_measured(scan, larger))
            centre = larger;
    }
    return centre;
}

CoilData *maps_estimate(const CoilData *scan, KspaceCentre centre)
{
    CoilData *maps = coil_data_copy(scan);
    kspace_taper(maps, centre.place, centre.height / 2 + 1, centre.width / 2 + 1);
    coil_data_transform(maps, AXIS_BOTH, TO_PICTURE);
    maps_normalise(maps);
    return maps;
}

bool maps_normalise(CoilData *maps)
{
    const size_t n = coil_data_pixels(maps);
    g_autofree double *scales = coil_data_power(maps);
    bool were_far = false;
    for (size_t i = 0; i < n; i++) {
        were_far |= scales[i] > 0 && fabs(scales[i] - 1) > 0.01;
        scales[i] = scales[i] > 0 ? 1 / sqrt(scales[i]) : 0;
    }
    for (size_t coil = 0; coil < maps->coils; coil++)
        for (size_t i = 0; i < n; i++)
            maps->values[coil * n + i] *= scales[i];
    return were_far;
}
