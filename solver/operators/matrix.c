/* A stored matrix: dense, one byte an entry, or sparse. AᵀA·x takes a few rows at a time and uses
 * them twice while they are in cache, so it costs one pass over memory. */
#include "core/vector.h"
#include "operators/operator.h"

#include <cblas.h>
#include <string.h>

enum {
    BATCH_BYTES = 256 << 10,
    MIN_BATCH = 4
};

/* Over the rows [first, first + count): readings = A·x, and x += Aᵀ·readings. */
typedef struct {
    void (*read)(const PdncgOperatorSpec *spec, size_t first, size_t count, const double *x,
                 double *readings);
    void (*spread)(const PdncgOperatorSpec *spec, size_t first, size_t count,
                   const double *readings, double *x);
} Storage;

typedef struct {
    Storage storage;
    size_t parts, batch;
    double *partial; /* n sums for each part */
} Matrix;

typedef struct {
    const PdncgOperator *op;
    const double *x; /* if set, `readings` is computed from it */
    double *readings;
    const double *to_spread;
} Pass;

static void read_dense(const PdncgOperatorSpec *spec, size_t first, size_t count, const double *x,
                       double *readings)
{
    const int n = (int)spec->entry_columns;
    memset(readings, 0, count * sizeof *readings);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, (int)count, n, 1,
                spec->entries + first * spec->entry_columns, n, x, 1, 1, readings, 1);
}

static void spread_dense(const PdncgOperatorSpec *spec, size_t first, size_t count,
                         const double *readings, double *x)
{
    const int n = (int)spec->entry_columns;
    cblas_dgemv(CblasRowMajor, CblasTrans, (int)count, n, 1,
                spec->entries + first * spec->entry_columns, n, readings, 1, 1, x, 1);
}

VECTORISED static void read_small(const PdncgOperatorSpec *spec, size_t first, size_t count,
                                  const double *x, double *readings)
{
    const size_t n = spec->entry_columns;
    for (size_t r = 0; r < count; r++) {
        const int8_t *row = spec->small_entries + (first + r) * n;
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t i = 0; i < n; i++)
            sum += row[i] * x[i];
        readings[r] = sum;
    }
}

VECTORISED static void spread_small(const PdncgOperatorSpec *spec, size_t first, size_t count,
                                    const double *readings, double *x)
{
    const size_t n = spec->entry_columns;
    for (size_t r = 0; r < count; r++) {
        const int8_t *row = spec->small_entries + (first + r) * n;
        const double reading = readings[r];
#pragma omp simd
        for (size_t i = 0; i < n; i++)
            x[i] += row[i] * reading;
    }
}

static void read_sparse(const PdncgOperatorSpec *spec, size_t first, size_t count, const double *x,
                        double *readings)
{
    for (size_t r = 0; r < count; r++) {
        double sum = 0;
        for (int64_t k = spec->row_starts[first + r]; k < spec->row_starts[first + r + 1]; k++)
            sum += spec->entries[k] * x[spec->column_indices[k]];
        readings[r] = sum;
    }
}

static void spread_sparse(const PdncgOperatorSpec *spec, size_t first, size_t count,
                          const double *readings, double *x)
{
    for (size_t r = 0; r < count; r++)
        for (int64_t k = spec->row_starts[first + r]; k < spec->row_starts[first + r + 1]; k++)
            x[spec->column_indices[k]] += spec->entries[k] * readings[r];
}

static bool check_sparse(const PdncgOperatorSpec *spec, PdncgError *error)
{
    if (spec->row_starts[0] != 0 || !spec->column_indices || !spec->entries)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the sparse matrix is incomplete");
    for (size_t r = 0; r < spec->entry_rows; r++)
        if (spec->row_starts[r + 1] < spec->row_starts[r])
            return fail(error, PDNCG_ERROR_ARGUMENT,
                        "row %zu of the sparse matrix ends before it starts", r);
    const size_t count = (size_t)spec->row_starts[spec->entry_rows];
    for (size_t k = 0; k < count; k++)
        if (spec->column_indices[k] < 0 || (size_t)spec->column_indices[k] >= spec->entry_columns)
            return fail(error, PDNCG_ERROR_ARGUMENT,
                        "the sparse matrix names column %d, outside 0 to %zu",
                        spec->column_indices[k], spec->entry_columns - 1);
    return check_finite(spec->entries, count, "entry", error);
}

static bool create(PdncgOperator *op, PdncgError *error)
{
    const PdncgOperatorSpec *spec = &op->spec;
    if (spec->entry_columns != op->n)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "the matrix has %zu columns but the shape %zu×%zu has %zu pixels",
                    spec->entry_columns, spec->height, spec->width, op->n);
    Matrix *self = op->data = ARENA_NEW(&op->arena, Matrix, 1);
    if (!self)
        return fail_memory(error);
    if (spec->row_starts) {
        if (!check_sparse(spec, error))
            return false;
        self->storage = (Storage){read_sparse, spread_sparse};
    } else if (spec->small_entries) {
        self->storage = (Storage){read_small, spread_small};
    } else {
        if (!operator_take_entries(op, 1, error))
            return false;
        blas_use_one_thread();
        self->storage = (Storage){read_dense, spread_dense};
    }
    op->outputs = spec->entry_rows;
    self->parts = team_parts(op->team, op->outputs * op->n);
    self->batch = larger(MIN_BATCH, BATCH_BYTES / sizeof(double) / op->n / MIN_BATCH * MIN_BATCH);
    self->partial = ARENA_NEW(&op->arena, double, self->parts * op->n);
    return self->partial || fail_memory(error);
}

static Sums pass_rows(const void *context, Span rows)
{
    const Pass *pass = context;
    const PdncgOperator *op = pass->op;
    const Matrix *self = op->data;
    double *partial = self->partial + rows.part * op->n;
    if (pass->to_spread)
        memset(partial, 0, op->n * sizeof *partial);
    for (size_t first = rows.begin; first < rows.end; first += self->batch) {
        const size_t count = smaller(self->batch, rows.end - first);
        if (pass->x)
            self->storage.read(&op->spec, first, count, pass->x, pass->readings + first);
        if (pass->to_spread)
            self->storage.spread(&op->spec, first, count, pass->to_spread + first, partial);
    }
    return (Sums){0};
}

static void run(PdncgOperator *op, const Pass *pass, double *spread_sum)
{
    const Matrix *self = op->data;
    team_split(op->team, self->parts, op->outputs, pass_rows, pass);
    if (!spread_sum)
        return;
    memcpy(spread_sum, self->partial, op->n * sizeof *spread_sum);
    for (size_t part = 1; part < self->parts; part++)
        vector_combine(op->team, op->n, spread_sum, 1, spread_sum, 1, self->partial + part * op->n);
}

static void forward(PdncgOperator *op, const double *x, double *outputs)
{
    run(op, &(Pass){op, x, outputs, NULL}, NULL);
}
static void adjoint(PdncgOperator *op, const double *outputs, double *x)
{
    run(op, &(Pass){op, NULL, NULL, outputs}, x);
}
static void normal(PdncgOperator *op, const double *x, double *out)
{
    run(op, &(Pass){op, x, op->readings, op->readings}, out);
}

const OperatorKind matrix_operator = {
    .info = {"matrix", "Dense matrix", PDNCG_DOMAIN_NONE, PDNCG_ENTRIES_MATRIX},
    .create = create,
    .forward = forward,
    .adjoint = adjoint,
    .normal = normal,
};
