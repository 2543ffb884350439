/* A block-diagonal matrix. Samples past the last block are unmeasured. */
#include "operators/operator.h"

#include <cblas.h>
#include <string.h>

static bool create(PdncgOperator *op, PdncgError *error)
{
    const PdncgOperatorSpec *spec = &op->spec;
    if (!operator_take_entries(op, spec->block_count, error))
        return false;
    if (spec->block_count > op->n / spec->entry_columns || spec->entry_rows > INT32_MAX)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "%zu blocks of width %zu do not fit in %zu samples", spec->block_count,
                    spec->entry_columns, op->n);
    blas_use_one_thread();
    op->outputs = spec->block_count * spec->entry_rows;
    return true;
}

static void multiply(const PdncgOperatorSpec *spec, bool transposed, const double *in, double *out)
{
    const size_t rows = spec->entry_rows;
    const size_t columns = spec->entry_columns;
    for (size_t block = 0; block < spec->block_count; block++)
        cblas_dgemv(CblasRowMajor, transposed ? CblasTrans : CblasNoTrans, (int)rows, (int)columns,
                    1, spec->entries + block * rows * columns, (int)columns,
                    in + block * (transposed ? rows : columns), 1, 1,
                    out + block * (transposed ? columns : rows), 1);
}

static void forward(PdncgOperator *op, const double *x, double *outputs)
{
    memset(outputs, 0, op->outputs * sizeof *outputs);
    multiply(&op->spec, false, x, outputs);
}

static void adjoint(PdncgOperator *op, const double *outputs, double *x)
{
    memset(x, 0, op->n * sizeof *x);
    multiply(&op->spec, true, outputs, x);
}

const OperatorKind blocks_operator = {
    .info = {"blocks", "Random blocks", PDNCG_DOMAIN_NONE, PDNCG_ENTRIES_BLOCKS},
    .create = create,
    .forward = forward,
    .adjoint = adjoint,
};
