/* What all operators share: checks, the permutation before the transform and the rows after it. */
#include "operators/operator.h"

#include "core/vector.h"

#include <stdlib.h>
#include <string.h>

static bool check_rows(PdncgOperator *op, bool *repeats, PdncgError *error)
{
    const PdncgOperatorSpec *spec = &op->spec;
    if (op->kind->info.domain == PDNCG_DOMAIN_NONE)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the operator “%s” takes no rows", spec->name);
    bool *seen = ARENA_NEW(&op->arena, bool, op->n);
    if (!seen)
        return fail_memory(error);
    for (size_t i = 0; i < spec->row_count; i++) {
        const int32_t row = spec->rows[i];
        if (row < 0 || (size_t)row >= op->n)
            return fail(error, PDNCG_ERROR_ARGUMENT, "rows[%zu] is %d, outside 0 to %zu", i, row,
                        op->n - 1);
        *repeats |= seen[row];
        seen[row] = true;
    }
    return true;
}

static bool invert_permutation(PdncgOperator *op, PdncgError *error)
{
    int32_t *inverse = op->inverse_permutation = ARENA_NEW(&op->arena, int32_t, op->n);
    if (!inverse)
        return fail_memory(error);
    memset(inverse, -1, op->n * sizeof *inverse);
    for (size_t i = 0; i < op->n; i++) {
        const int32_t pixel = op->spec.permutation[i];
        if (pixel < 0 || (size_t)pixel >= op->n)
            return fail(error, PDNCG_ERROR_ARGUMENT, "permutation[%zu] is %d, outside 0 to %zu", i,
                        pixel, op->n - 1);
        if (inverse[pixel] >= 0)
            return fail(error, PDNCG_ERROR_ARGUMENT,
                        "the permutation lists %d twice, at %d and %zu", pixel, inverse[pixel], i);
        inverse[pixel] = (int32_t)i;
    }
    return true;
}

static bool set_up(PdncgOperator *op, PdncgError *error)
{
    const PdncgOperatorSpec *spec = &op->spec;
    bool repeats = false;
    if (!check_shape(spec->height, spec->width, error))
        return false;
    op->n = op->outputs = spec->height * spec->width;
    if ((spec->rows && !check_rows(op, &repeats, error)) ||
        (spec->permutation && !invert_permutation(op, error)) || !op->kind->create(op, error))
        return false;
    if (repeats)
        op->gram = 0;
    op->m = op->outputs;
    if (spec->rows && !op->kind->samples_itself) {
        op->m = spec->row_count;
        op->all_outputs = ARENA_NEW(&op->arena, double, op->outputs);
    }
    if (spec->permutation && !op->kind->samples_itself) {
        op->permuted = ARENA_NEW(&op->arena, double, op->n);
        op->unpermuted = ARENA_NEW(&op->arena, double, op->n);
    }
    if (op->m == 0)
        return fail(error, PDNCG_ERROR_ARGUMENT, "there are no readings");
    op->readings = ARENA_NEW(&op->arena, double, op->m);
    return !op->arena.failed || fail_memory(error);
}

PdncgOperator *operator_create(const OperatorKind *kind, const PdncgOperatorSpec *spec,
                               PdncgTeam *team, PdncgError *error)
{
    PdncgOperator *op = calloc(1, sizeof *op);
    if (!op) {
        fail_memory(error);
        return NULL;
    }
    *op = (PdncgOperator){.kind = kind, .spec = *spec, .team = team};
    op->spec.name = kind->info.name;
    if (set_up(op, error))
        return op;
    pdncg_operator_free(op);
    return NULL;
}

PdncgOperator *pdncg_operator_new(const PdncgOperatorSpec *spec, PdncgTeam *team, PdncgError *error)
{
    PdncgOperatorSpec own;
    if (!copy_sized(&own, sizeof own, spec, error))
        return NULL;
    const OperatorKind *kind = operator_kind_find(own.name);
    if (kind)
        return operator_create(kind, &own, team, error);
    fail(error, PDNCG_ERROR_ARGUMENT, "there is no operator named “%s”", own.name ? own.name : "");
    return NULL;
}

void pdncg_operator_free(PdncgOperator *op)
{
    if (!op)
        return;
    if (op->data && op->kind->destroy)
        op->kind->destroy(op);
    arena_clear(&op->arena);
    free(op);
}

bool operator_take_entries(PdncgOperator *op, size_t blocks, PdncgError *error)
{
    PdncgOperatorSpec *spec = &op->spec;
    const size_t count = blocks * spec->entry_rows * spec->entry_columns;
    if (count == 0 || !(spec->entries || spec->small_entries))
        return fail(error, PDNCG_ERROR_ARGUMENT, "the operator “%s” has no entries", spec->name);
    if (spec->entries)
        return check_finite(spec->entries, count, "entry", error);
    double *widened = ARENA_NEW(&op->arena, double, count);
    for (size_t i = 0; widened && i < count; i++)
        widened[i] = spec->small_entries[i];
    spec->entries = widened;
    return widened || fail_memory(error);
}

size_t pdncg_operator_readings(const PdncgOperator *op)
{
    return op->m;
}

static const double *permute(PdncgOperator *op, const double *x)
{
    if (!op->permuted)
        return x;
    vector_gather(op->team, op->n, op->permuted, x, op->spec.permutation);
    return op->permuted;
}

/* Runs `map`, whose result is in the transform's pixel order, and undoes that order. */
static void map_to_pixels(PdncgOperator *op, void (*map)(PdncgOperator *, const double *, double *),
                          const double *in, double *x)
{
    map(op, in, op->unpermuted ? op->unpermuted : x);
    if (op->unpermuted)
        vector_gather(op->team, op->n, x, op->unpermuted, op->inverse_permutation);
}

void pdncg_operator_forward(PdncgOperator *op, const double *x, double *readings)
{
    op->kind->forward(op, permute(op, x), op->all_outputs ? op->all_outputs : readings);
    if (op->all_outputs)
        vector_gather(op->team, op->m, readings, op->all_outputs, op->spec.rows);
}

void pdncg_operator_adjoint(PdncgOperator *op, const double *readings, double *x)
{
    if (op->all_outputs) {
        memset(op->all_outputs, 0, op->outputs * sizeof(double));
        for (size_t i = 0; i < op->m; i++)
            op->all_outputs[op->spec.rows[i]] += readings[i];
        readings = op->all_outputs;
    }
    map_to_pixels(op, op->kind->adjoint, readings, x);
}

void operator_normal(PdncgOperator *op, const double *x, double *out)
{
    if (op->kind->normal && !op->spec.rows) {
        map_to_pixels(op, op->kind->normal, permute(op, x), out);
    } else {
        pdncg_operator_forward(op, x, op->readings);
        pdncg_operator_adjoint(op, op->readings, out);
    }
}
