/* The outputs of a linear convolution that need no pixel outside the unknown. They are a crop of a
 * circular one, on a grid padded to sizes that the FFT is quick at. */
#include "maps/circulant.h"
#include "operators/operator.h"

static PdncgShape valid_outputs(const PdncgOperatorSpec *spec)
{
    if (spec->entry_rows > spec->height || spec->entry_columns > spec->width)
        return (PdncgShape){0};
    return (PdncgShape){spec->height + 1 - spec->entry_rows, spec->width + 1 - spec->entry_columns};
}

static Map *create(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    const PdncgShape shape = {spec->entry_rows, spec->entry_columns};
    const PdncgShape valid = valid_outputs(spec);
    if (valid.height == 0) {
        fail(error, PDNCG_ERROR_ARGUMENT,
             "the kernel, %zu×%zu, is larger than the picture, %zu×%zu", shape.height, shape.width,
             spec->height, spec->width);
        return NULL;
    }
    const double *kernel = operator_entries(spec, 1, home.arena, error);
    if (!kernel)
        return NULL;
    const PdncgShape grid = {fft_quick_size(spec->height), fft_quick_size(spec->width)};
    Map *pad = map_pad(home, grid, (PdncgShape){spec->height, spec->width});
    Map *blur = map_circular(home, grid, kernel, shape, shape.height - 1, shape.width - 1);
    Map *crop = map_crop(home, grid, valid, 0, 0);
    return map_chain(home, map_chain(home, crop, blur), pad);
}

const OperatorKind convolution_operator = {
    .info = {"convolution", "Convolution", PDNCG_DOMAIN_PIXELS, PDNCG_ENTRIES_KERNEL},
    .create = create,
    .grid = valid_outputs,
};
