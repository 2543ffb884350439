/* What k-space says about itself, where no file format or flag does. */
#pragma once

#include "app/mri/coil-data.h"

typedef enum {
    ENERGY_SPREAD, /* as in a picture */
    ENERGY_AT_CENTRE,
    ENERGY_AT_CORNER,
    ENERGY_ELSEWHERE,  /* at one place, which is neither */
    ENERGY_ALONG_LINE, /* in the middle of every readout, as in radial spokes */
} EnergyPlace;

/* Of an array as it was read. */
EnergyPlace kspace_find_energy(const CoilData *scan);
/* Whether its spectrum gathers at zero frequency, and more sharply than the array does anywhere. A
 * small object in the middle of a picture passes for k-space in every other way. */
bool kspace_looks_like_picture(const CoilData *scan);
/* Positive if the object lies across the picture's borders, so that kspace_shift_picture would make
 * it whole; negative if it is whole now; 0 if the data do not say. */
int kspace_judge_split(const CoilData *scan);
/* Whether one coil's readings at k and −k are conjugate, but for rounding or white noise. */
bool kspace_looks_real(const CoilData *scan);
/* Whether the coils were read at the same places, as those of one slice are. */
bool kspace_coils_agree(const CoilData *scan);
/* Whether the coils' pictures differ by more than smooth maps explain, as slices do. False if too
 * little of the centre was measured to tell. */
bool kspace_coils_see_different_objects(const CoilData *scan);
