/* A result on its way to a file: borrowed values, their shape, and how to store them. */
#pragma once

#include "app/arrays/filler.h"

/* The size of a pixel; zero if it is unknown. */
typedef struct {
    double down, across;
    bool in_millimetres; /* otherwise only their ratio has a known meaning */
} Spacing;

/* What a PNG's gAMA, cHRM and sRGB say of its values, in libpng's fixed point; zero if absent. */
typedef struct {
    int32_t gamma, chromaticities[8];
    int32_t srgb; /* the rendering intent, plus 1 */
} PngColours;

/* Zero is the default of every field after `width`. */
typedef struct {
    const double *values; /* slices × height × width × channels × (real, imaginary) */
    size_t height, width;
    bool is_signal;
    size_t channels, slices; /* with any number of slices, even 1, the result is a stack */
    bool is_complex;
    bool planar; /* `values` is slices × channels × (real, imaginary) × height × width instead */
    double sample_rate;

    /* For pictures and sound. */
    NumberType type;      /* default: 16 bits for PNG, and 32-bit floating point for TIFF */
    double offset, range; /* unsigned samples and WAV hold (value − offset) / range of full scale;
                             with no range, one is chosen */
    double headroom;   /* `range` over white, where the samples do not use all their bits; or 0 */
    bool has_no_white; /* its values are a physical quantity, so [0, 1] means nothing */
    const double *slice_factors; /* by which each slice's values are multiplied first */
    const double *alpha;         /* slices × height × width, from 0 to 1 */
    GBytes *profile;             /* ICC */
    PngColours colours;
    Spacing spacing;
} Raster;

/* All zero unless the sizes are believable. */
Spacing spacing_of(double down, double across, bool in_millimetres);
/* A pixel's height over its width; 1 if that is unknown. */
double spacing_aspect(Spacing spacing);

size_t raster_channels(const Raster *raster);
size_t raster_slices(const Raster *raster);
/* Of all slices. */
size_t raster_pixels(const Raster *raster);
/* Returns the rank: slices and channels appear only where there are any. */
size_t raster_shape(const Raster *raster, size_t dims[ARRAY_MAX_RANK]);
/* `pixel` counts through all slices; `part` 1 is the imaginary one. */
double raster_part(const Raster *raster, size_t pixel, size_t channel, size_t part);
/* The value, or a complex one's magnitude. */
double raster_level(const Raster *raster, size_t pixel, size_t channel);
/* Fills `samples` with a row, counted through all slices, in `type`, with alpha last. */
void raster_store_row(const Raster *raster, size_t row, NumberType type, uint8_t *samples);
