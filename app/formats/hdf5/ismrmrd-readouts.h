/* The headers of ISMRMRD's readouts: what each is, and to which frame it belongs. The caller holds
 * the lock on the HDF5 library. */
#pragma once

#include "app/formats/hdf5/hdf5-dataset.h"

#define FLAG(number) (UINT64_C(1) << ((number)-1))
#define NOISE FLAG(19)
#define ONLY_CALIBRATION FLAG(20)
#define ALSO_CALIBRATION FLAG(21)
#define REVERSED FLAG(22)

enum {
    NAMED_COUNTERS = 5, /* slice, contrast, phase, repetition and set */
    COUNTERS = NAMED_COUNTERS + 8
};

typedef struct {
    uint64_t flags;
    uint16_t samples, coils, discard_pre, discard_post, centre, encoding;
    uint16_t line, partition;
    uint16_t counters[COUNTERS];            /* that tell frames apart, the fastest first */
    uint16_t centre_line, centre_partition; /* as Siemens' converter gives them; or 0 */
    float position[3], slice_direction[3];
} Readout;

/* Whether the dataset is a table of readouts, and not one of waveforms. */
bool readouts_are_in(hid_t dataset);

/* Slices are numbered by their position, and a user's counter is kept only if it tells frames
 * apart. Notices say so. Free with g_free. */
Readout *readouts_read(const Input *input, hid_t dataset, size_t *count, GError **error);

/* Whether it measures the first encoding, be that for the picture or for calibration. */
bool readout_is_kspace(const Readout *readout);
int readout_compare_frames(const void *first, const void *second);
