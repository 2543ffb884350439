/* LZF, which h5py offers and the HDF5 library does not have. */
#pragma once

/* Lets HDF5 read such data. The caller holds the lock on the library. */
void hdf5_add_lzf(void);
