/* A block-diagonal matrix. Samples past the last block are unmeasured. */
#include "operators/dense-rows.h"
#include "operators/operator.h"

#include <string.h>

typedef struct {
    const double *entries;
    size_t count, rows, columns;
} Blocks;

static void forward(Map *map, const double *x, double *y)
{
    const Blocks *self = map->data;
    for (size_t block = 0; block < self->count; block++)
        dense_rows_read(self->entries + block * self->rows * self->columns, self->rows,
                        self->columns, x + block * self->columns, y + block * self->rows);
}

static void adjoint(Map *map, const double *y, double *x)
{
    const Blocks *self = map->data;
    memset(x, 0, map->inputs * sizeof *x);
    for (size_t block = 0; block < self->count; block++)
        dense_rows_spread(self->entries + block * self->rows * self->columns, self->rows,
                          self->columns, y + block * self->rows, x + block * self->columns);
}

static Map *create(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    const size_t n = spec->height * spec->width;
    const double *entries = operator_entries(spec, spec->block_count, home.arena, error);
    Blocks *self = entries ? ARENA_NEW(home.arena, Blocks, 1) : NULL;
    if (!self)
        return NULL;
    if (spec->block_count > n / spec->entry_columns || spec->entry_rows > INT32_MAX) {
        fail(error, PDNCG_ERROR_ARGUMENT, "%zu blocks of width %zu do not fit in %zu samples",
             spec->block_count, spec->entry_columns, n);
        return NULL;
    }
    *self = (Blocks){entries, spec->block_count, spec->entry_rows, spec->entry_columns};
    return map_new(home, (Map){n, self->count * self->rows, forward, adjoint, self});
}

const OperatorKind blocks_operator = {
    .info = {"blocks", "Random blocks", PDNCG_DOMAIN_NONE, PDNCG_ENTRIES_BLOCKS},
    .create = create,
};
