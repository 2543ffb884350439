/* A stored matrix: dense, one byte an entry, or sparse. AᵀA·x takes a few rows at a time and uses
 * them twice while they are in cache, so it costs one pass over memory. */
#include "core/vector.h"
#include "operators/dense-rows.h"
#include "operators/operator.h"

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
    PdncgOperatorSpec spec;
    Storage storage;
    size_t parts, batch;
    double *partial; /* n sums for each part */
    double *readings;
} Matrix;

typedef struct {
    const Map *map;
    const double *x; /* if set, `readings` is computed from it */
    double *readings;
    const double *to_spread;
} Pass;

static void read_dense(const PdncgOperatorSpec *spec, size_t first, size_t count, const double *x,
                       double *readings)
{
    dense_rows_read(spec->entries + first * spec->entry_columns, count, spec->entry_columns, x,
                    readings);
}

static void spread_dense(const PdncgOperatorSpec *spec, size_t first, size_t count,
                         const double *readings, double *x)
{
    dense_rows_spread(spec->entries + first * spec->entry_columns, count, spec->entry_columns,
                      readings, x);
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

static Sums pass_rows(const void *context, Span rows)
{
    const Pass *pass = context;
    const Map *map = pass->map;
    const Matrix *self = map->data;
    double *partial = self->partial + rows.part * map->inputs;
    if (pass->to_spread)
        memset(partial, 0, map->inputs * sizeof *partial);
    for (size_t first = rows.begin; first < rows.end; first += self->batch) {
        const size_t count = smaller(self->batch, rows.end - first);
        if (pass->x)
            self->storage.read(&self->spec, first, count, pass->x, pass->readings + first);
        if (pass->to_spread)
            self->storage.spread(&self->spec, first, count, pass->to_spread + first, partial);
    }
    return (Sums){0};
}

static void run(Map *map, const Pass *pass, double *spread_sum)
{
    const Matrix *self = map->data;
    team_split(map->team, self->parts, map->outputs, pass_rows, pass);
    if (!spread_sum)
        return;
    memcpy(spread_sum, self->partial, map->inputs * sizeof *spread_sum);
    for (size_t part = 1; part < self->parts; part++)
        vector_combine(map->team, map->inputs, spread_sum, 1, spread_sum, 1,
                       self->partial + part * map->inputs);
}

static void forward(Map *map, const double *x, double *outputs)
{
    run(map, &(Pass){map, x, outputs, NULL}, NULL);
}
static void adjoint(Map *map, const double *outputs, double *x)
{
    run(map, &(Pass){map, NULL, NULL, outputs}, x);
}
static void normal(Map *map, const double *x, double *out)
{
    const Matrix *self = map->data;
    run(map, &(Pass){map, x, self->readings, self->readings}, out);
}

/* Only of a sparse matrix: a dense one sees all pixels alike, or nearly. */
static void diagonal(Map *map, const double *weights, double *out)
{
    const PdncgOperatorSpec *spec = &((const Matrix *)map->data)->spec;
    memset(out, 0, map->inputs * sizeof *out);
    for (size_t r = 0; r < map->outputs; r++)
        for (int64_t k = spec->row_starts[r]; k < spec->row_starts[r + 1]; k++)
            out[spec->column_indices[k]] += weights[r] * spec->entries[k] * spec->entries[k];
}

static bool choose_storage(Matrix *self, Arena *arena, PdncgError *error)
{
    const PdncgOperatorSpec *spec = &self->spec;
    if (spec->entry_columns != spec->height * spec->width)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "the matrix has %zu columns but the shape %zu×%zu has %zu pixels",
                    spec->entry_columns, spec->height, spec->width, spec->height * spec->width);
    self->storage = spec->row_starts      ? (Storage){read_sparse, spread_sparse}
                    : spec->small_entries ? (Storage){read_small, spread_small}
                                          : (Storage){read_dense, spread_dense};
    return spec->row_starts ? check_sparse(spec, error)
                            : spec->small_entries || operator_entries(spec, 1, arena, error);
}

static Map *create(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    const size_t n = spec->entry_columns;
    Matrix *self = ARENA_NEW(home.arena, Matrix, 1);
    if (!self)
        return NULL;
    self->spec = *spec;
    if (!choose_storage(self, home.arena, error))
        return NULL;
    self->parts = team_parts(home.team, spec->entry_rows * n);
    self->batch = larger(MIN_BATCH, BATCH_BYTES / sizeof(double) / n / MIN_BATCH * MIN_BATCH);
    self->partial = ARENA_NEW(home.arena, double, self->parts *n);
    self->readings = ARENA_NEW(home.arena, double, spec->entry_rows);
    return map_new(home, (Map){n, spec->entry_rows, forward, adjoint, self, normal,
                               spec->row_starts ? diagonal : NULL});
}

const OperatorKind matrix_operator = {
    .info = {"matrix", "Dense matrix", PDNCG_DOMAIN_NONE, PDNCG_ENTRIES_MATRIX},
    .create = create,
};
