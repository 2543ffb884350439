/* One dataset of an HDF5 file as an array. The caller holds the lock on the library. */
#pragma once

#include "app/formats/input.h"

#include <hdf5.h>

typedef hid_t Hdf5Handle;

void hdf5_close(Hdf5Handle handle);
G_DEFINE_AUTO_CLEANUP_FREE_FUNC(Hdf5Handle, hdf5_close, H5I_INVALID_HID)

/* Always returns false. */
bool hdf5_fail_damaged(GError **error);
/* Leaves `value` as it is unless the attribute is one value of that type. */
void hdf5_read_attribute(hid_t object, const char *name, hid_t type, void *value);
/* A compound of one member. HDF5 matches members by name, and leaves out the others. */
hid_t hdf5_wrapped(const char *name, hid_t member);
bool hdf5_has_matlab_class(hid_t object, const char *wanted);
/* Text from the character codes that MATLAB and Octave store. */
Array *hdf5_codes_to_text(const Array *codes);
/* In a file of FORMAT_MAT the axes are stored in reverse. */
Array *hdf5_read_dataset(const Input *input, hid_t dataset, const char *name, GError **error);
