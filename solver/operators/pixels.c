/* The identity: denoising, or inpainting with `rows`. */
#include "operators/operator.h"

#include "core/vector.h"

static bool create(PdncgOperator *op, PdncgError *error)
{
    (void)error;
    op->gram = 1;
    return true;
}

static void copy(PdncgOperator *op, const double *in, double *out)
{
    vector_scale(op->team, op->n, out, 1, in);
}

const OperatorKind pixels_operator = {
    .info = {"pixels", "Pixels", PDNCG_DOMAIN_PIXELS, PDNCG_ENTRIES_NONE},
    .create = create,
    .forward = copy,
    .adjoint = copy,
};
