/* The Sylvester Hadamard matrix H, and the 0/1 patterns (H + 1)/2. Both are symmetric. */
#include "operators/operator.h"

#include <string.h>

static bool create_binary(PdncgOperator *op, PdncgError *error)
{
    if (op->n & (op->n - 1))
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "Walsh patterns need a pixel count that is a power of two, and %zu×%zu is %zu",
                    op->spec.height, op->spec.width, op->n);
    return true;
}

static bool create_signed(PdncgOperator *op, PdncgError *error)
{
    op->gram = (double)op->n;
    return create_binary(op, error);
}

SPECIALISED void butterflies(double *v, size_t n, size_t half)
{
    for (double *block = v; block < v + n; block += 2 * half) {
#pragma omp simd
        for (size_t i = 0; i < half; i++) {
            const double a = block[i];
            const double b = block[i + half];
            block[i] = a + b;
            block[i + half] = a - b;
        }
    }
}

VECTORISED static void transform(double *v, size_t n)
{
    size_t half = 1;
    if (n >= 8) {
        /* Constant strides let the compiler vectorise across the short blocks. */
        butterflies(v, n, 1);
        butterflies(v, n, 2);
        butterflies(v, n, 4);
        half = 8;
    }
    for (; half < n; half *= 2)
        butterflies(v, n, half);
}

static void apply_signed(PdncgOperator *op, const double *in, double *out)
{
    memcpy(out, in, op->n * sizeof *out);
    transform(out, op->n);
}

static void apply_binary(PdncgOperator *op, const double *in, double *out)
{
    apply_signed(op, in, out);
    const double total = out[0];
    for (size_t i = 0; i < op->n; i++)
        out[i] = (out[i] + total) / 2;
}

const OperatorKind walsh_operator = {
    .info = {"walsh", "Walsh ±1", PDNCG_DOMAIN_WALSH, PDNCG_ENTRIES_NONE},
    .create = create_signed,
    .forward = apply_signed,
    .adjoint = apply_signed,
};

const OperatorKind walsh01_operator = {
    .info = {"walsh01", "Walsh 0/1", PDNCG_DOMAIN_WALSH, PDNCG_ENTRIES_NONE},
    .create = create_binary,
    .forward = apply_binary,
    .adjoint = apply_binary,
};
