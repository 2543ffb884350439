/* One slice of a CT scan. Its geometry is that of the library's `radon` operator. */
#pragma once

#include "app/base/error.h"

typedef struct {
    size_t views, detectors;
    double *values; /* view by view; NAN where there is no reading */
    double *angles; /* in degrees */
    double centre, fan[3];
} Sinogram;

/* Takes `values`, from g_malloc. The beam is parallel, about the middle, over half a turn. */
Sinogram *sinogram_new(size_t views, size_t detectors, double *values);
void sinogram_free(Sinogram *sinogram);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sinogram, sinogram_free)

static inline size_t sinogram_count(const Sinogram *sinogram)
{
    return sinogram->views * sinogram->detectors;
}

static inline double *sinogram_view(const Sinogram *sinogram, size_t view)
{
    return sinogram->values + view * sinogram->detectors;
}

/* 1 over the source's distance from the axis in pixels; 0 for a parallel beam. */
static inline double sinogram_closeness(const Sinogram *sinogram)
{
    return sinogram->fan[0] > 0 ? sinogram->fan[2] / sinogram->fan[1] : 0;
}

void sinogram_space_angles(Sinogram *sinogram, double first, double step);
/* With the roles of the two axes exchanged, and the geometry of sinogram_new. */
Sinogram *sinogram_transposed(const Sinogram *sinogram);
/* The means of `factor` neighbouring detectors. Those left over at the end are dropped. */
Sinogram *sinogram_binned(const Sinogram *sinogram, size_t factor);
/* `count` of the views, evenly spread from the first. */
Sinogram *sinogram_thinned(const Sinogram *sinogram, size_t count);
/* With each gap bridged along its view, and without the views that have no reading. */
Sinogram *sinogram_filled(const Sinogram *sinogram);

/* Every view sees the whole object, so the views' means differ little. These give the variance of
 * those means over that of the detectors' means, and over that of what changes between views. */
double sinogram_imbalance(const Sinogram *sinogram);
double sinogram_inconsistency(const Sinogram *sinogram);

/* The value below which this share of the finite ones lie, or NAN. It reorders them. */
double quantile_of(double *values, size_t count, double share);
