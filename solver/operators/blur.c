/* Circular convolution with a kernel centred on (rows / 2, columns / 2). */
#include "maps/circulant.h"
#include "operators/operator.h"

static Map *create(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    const double *kernel = operator_entries(spec, 1, home.arena, error);
    const PdncgShape shape = {spec->entry_rows, spec->entry_columns};
    return kernel ? map_circular(home, (PdncgShape){spec->height, spec->width}, kernel, shape,
                                 shape.height / 2, shape.width / 2)
                  : NULL;
}

const OperatorKind blur_operator = {
    .info = {"blur", "Blur", PDNCG_DOMAIN_PIXELS, PDNCG_ENTRIES_KERNEL, .wraps_round = true},
    .create = create,
};
