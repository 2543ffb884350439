/* Where an array keeps its k-space, and taking one slice of it out. */
#pragma once

#include "app/formats/hdf5/ismrmrd-header.h"
#include "app/import/variables.h"
#include "app/mri/coil-data.h"

typedef enum {
    KSPACE_FROM_ARRAY, /* nothing is stated */
    KSPACE_FROM_BART,
    KSPACE_FROM_FASTMRI,
    KSPACE_FROM_ISMRMRD,
} KspaceOrigin;

enum {
    NO_AXIS = -1,
    MOST_COILS = 128,
};

/* Axes of an array. A list has only `across`. */
typedef struct {
    int down, across, coils, slices;
    int readout;
    bool is_volume; /* the axis of the slices holds frequencies, too */
    bool has_guessed_coils;
} KspaceAxes;

/* Also fills `header`, which stays zero unless the file has one. */
KspaceOrigin kspace_origin(Variable variable, IsmrmrdHeader *header);
/* An array that the ISMRMRD reader puts beside the data, such as "noise"; or NULL. */
const Array *kspace_companion(Variable data, const char *name);
/* From the format, --coil-axis, --slice, and else the sizes and the values. */
bool kspace_find_axes(const Import *import, Variable variable, KspaceAxes *axes, GError **error);
/* Whether a short axis's energy falls away from its middle, as that of frequencies does. */
bool kspace_axis_peaks_in_middle(const Import *import, Variable variable, int axis);
/* Of the picture's pixels, where the header tells. */
Spacing kspace_spacing(const Array *array, const KspaceAxes *axes, const IsmrmrdHeader *header);

/* As stored: values that are not finite stay, and all counts as measured. */
CoilData *kspace_read(const Import *import, Variable variable, const KspaceAxes *axes, size_t slice,
                      GError **error);
