/* ISMRMRD's table of readouts as arrays. The caller holds the lock on the HDF5 library. */
#pragma once

#include "app/formats/hdf5/ismrmrd-readouts.h"

/* Adds the table GROUP.data as frames × coils × lines × samples, with zero frequency in the middle
 * and zeros where nothing was read. A 3-D scan has its partitions in place of frames. Where there
 * are any, it also adds GROUP.calibration in that shape, and GROUP.noise as coils × samples. */
bool ismrmrd_add_arrays(const Input *input, hid_t dataset, const char *name, GPtrArray *arrays,
                        GError **error);
