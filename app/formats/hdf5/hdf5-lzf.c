#include "app/formats/hdf5/hdf5-lzf.h"

#include <hdf5.h>
#include <limits.h>
#include <lzf.h>
#include <stdbool.h>

enum {
    LZF_FILTER = 32000,
    /* Three bytes can stand for 264. */
    MOST_EXPANSION = 88
};

/* h5py gives the size of a chunk as the third parameter. */
static size_t decompress(unsigned flags, size_t count, const unsigned *parameters, size_t size,
                         size_t *room, void **buffer)
{
    if (!(flags & H5Z_FLAG_REVERSE) || size == 0 || size > UINT_MAX)
        return 0;
    const size_t most = size > UINT_MAX / MOST_EXPANSION ? UINT_MAX : size * MOST_EXPANSION;
    const size_t stated = count >= 3 ? parameters[2] : 0;
    if (stated > most)
        return 0;
    const size_t length = stated ? stated : most;
    void *plain = H5allocate_memory(length, false);
    const size_t used =
        plain ? lzf_decompress(*buffer, (unsigned)size, plain, (unsigned)length) : 0;
    if (used == 0 || used < stated) {
        H5free_memory(plain);
        return 0;
    }
    H5free_memory(*buffer);
    *buffer = plain;
    *room = length;
    return used;
}

void hdf5_add_lzf(void)
{
    static const H5Z_class2_t FILTER = {H5Z_CLASS_T_VERS,    LZF_FILTER, 0, 1, "lzf",
                                        .filter = decompress};
    static bool is_added;
    is_added = is_added || H5Zregister(&FILTER) >= 0;
}
