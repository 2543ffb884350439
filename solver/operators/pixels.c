/* The identity: denoising, or inpainting with `rows`. */
#include "operators/operator.h"

static Map *create(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    (void)error;
    return map_identity(home, spec->height * spec->width);
}

const OperatorKind pixels_operator = {
    .info = {"pixels", "Pixels", PDNCG_DOMAIN_PIXELS, PDNCG_ENTRIES_NONE},
    .create = create,
};
