#include "core/space.h"

bool space_init(Space *space, size_t height, size_t width, size_t channels, bool is_complex,
                PdncgError *error)
{
    const size_t each = is_complex ? 2 : 1;
    if (height == 0 || width == 0)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the shape %zu×%zu is empty", height, width);
    if (height > PDNCG_MAX_UNKNOWNS / width)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "the shape %zu×%zu is over the limit of %zu unknowns", height, width,
                    PDNCG_MAX_UNKNOWNS);
    if (channels > PDNCG_MAX_PLANES / each)
        return fail(error, PDNCG_ERROR_ARGUMENT, "%zu channels are over the limit of %zu", channels,
                    PDNCG_MAX_PLANES / each);
    channels = larger(channels, 1);
    *space = (Space){height,
                     width,
                     channels,
                     is_complex,
                     height * width,
                     channels * each,
                     height * width * channels * each};
    return true;
}
