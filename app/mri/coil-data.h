/* One slice of Cartesian k-space, from one coil or many. */
#pragma once

#include "app/problem/problem.h"

#include <complex.h>

/* Except as read from a file, zero frequency comes first, and each coil's picture is the unitary
 * inverse DFT of its plane. Pictures and coil maps are held in the same type. */
typedef struct {
    size_t coils, height, width;
    double complex *values; /* coil by coil; zero where nothing was measured */
    uint8_t *measured;      /* height × width */
} CoilData;

typedef enum {
    AXIS_DOWN = 1,
    AXIS_ACROSS = 2,
    AXIS_BOTH = AXIS_DOWN | AXIS_ACROSS,
} Direction;

typedef enum {
    TO_KSPACE = -1,
    TO_PICTURE = 1,
} TransformSign;

/* All zero, and all measured. */
CoilData *coil_data_new(size_t coils, size_t height, size_t width, GError **error);
CoilData *coil_data_copy(const CoilData *scan);
void coil_data_free(CoilData *scan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CoilData, coil_data_free)

static inline size_t coil_data_pixels(const CoilData *scan)
{
    return scan->height * scan->width;
}

static inline double power_of(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

/* The frequency at an index, from −length / 2, and the reverse for any frequency. */
long frequency_at(size_t index, size_t length);
size_t index_of_frequency(long frequency, size_t length);

/* The coils' sum of squares at each place, in which NaN counts as 0. Free with g_free. */
double *coil_data_power(const CoilData *scan);
/* The place where that is greatest. */
size_t coil_data_peak(const CoilData *scan);
/* Whether all is zero or NaN. */
bool coil_data_is_empty(const CoilData *scan);
/* The unitary DFT, in place. */
void coil_data_transform(CoilData *scan, Direction direction, TransformSign sign);
/* Moves zero frequency from the middle to the corner. */
void kspace_uncentre(CoilData *scan);
/* Moves the picture by half its size, as fftshift does. */
void kspace_shift_picture(CoilData *scan);
/* Keeps the middle `length` of pictures along one direction. */
void coil_data_crop(CoilData *pictures, Direction direction, size_t length);
/* The same for the pictures of k-space. It is exact if the lines along `direction` are whole. */
void kspace_narrow_view(CoilData *scan, Direction direction, size_t length);
/* Multiplies by a Hann window that reaches zero at these distances from the place `centre`. */
void kspace_taper(CoilData *scan, size_t centre, size_t reach_down, size_t reach_across);

/* The measured places as readings. `maps` may be NULL for one coil. */
Problem *kspace_to_problem(const CoilData *scan, const CoilData *maps, bool is_complex,
                           bool is_signal);
