/* Composes an operator: channels · coils · rows · transform · permutation. */
#include "operators/operator.h"

#include <stdlib.h>
#include <string.h>

static PdncgShape grid_of(const OperatorKind *kind, const PdncgOperatorSpec *spec)
{
    return kind->grid ? kind->grid(spec) : (PdncgShape){spec->height, spec->width};
}

static bool check_rows(const OperatorKind *kind, const PdncgOperatorSpec *spec, PdncgError *error)
{
    const PdncgShape grid = grid_of(kind, spec);
    const size_t outputs = grid.height * grid.width;
    if (kind->info.domain == PDNCG_DOMAIN_NONE)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the operator “%s” takes no rows", spec->name);
    /* With no outputs at all, the kind says why. */
    for (size_t i = 0; outputs && i < spec->row_count; i++)
        if (spec->rows[i] < 0 || (size_t)spec->rows[i] >= outputs)
            return fail(error, PDNCG_ERROR_ARGUMENT, "rows[%zu] is %d, outside 0 to %zu", i,
                        spec->rows[i], outputs - 1);
    return true;
}

static bool check_permutation(const int32_t *permutation, size_t n, PdncgError *error)
{
    size_t *seen_at = calloc(n, sizeof *seen_at); /* from 1 */
    bool is_good = seen_at || fail_memory(error);
    for (size_t i = 0; seen_at && is_good && i < n; i++) {
        const int32_t pixel = permutation[i];
        if (pixel < 0 || (size_t)pixel >= n)
            is_good = fail(error, PDNCG_ERROR_ARGUMENT, "permutation[%zu] is %d, outside 0 to %zu",
                           i, pixel, n - 1);
        else if (seen_at[pixel])
            is_good =
                fail(error, PDNCG_ERROR_ARGUMENT, "the permutation lists %d twice, at %zu and %zu",
                     pixel, seen_at[pixel] - 1, i);
        else
            seen_at[pixel] = i + 1;
    }
    free(seen_at);
    return is_good;
}

static bool check_spec(const OperatorKind *kind, const PdncgOperatorSpec *spec, size_t pixels,
                       PdncgError *error)
{
    if (!spec->sensitivities != !spec->coils)
        return fail(error, PDNCG_ERROR_ARGUMENT, "coils need both their count and sensitivities");
    if (spec->coils && !kind->create_complex)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the operator “%s” takes no coil sensitivities",
                    spec->name);
    if (spec->has_complex_rows &&
        (kind->info.entries != PDNCG_ENTRIES_MATRIX || spec->entry_rows % 2))
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "complex rows need a matrix with its rows in pairs");
    return (!spec->rows || check_rows(kind, spec, error)) &&
           (!spec->permutation || check_permutation(spec->permutation, pixels, error)) &&
           check_finite(spec->sensitivities, 2 * spec->coils * pixels, "sensitivity", error);
}

static Map *permuted(const PdncgOperator *op, const PdncgOperatorSpec *spec, MapHome home, Map *map)
{
    const size_t pixels = op->space.pixels;
    if (!map || !spec->permutation)
        return map;
    Map *order = map_select(home, pixels, spec->permutation, pixels);
    return map_chain(home, map, map_per_plane(home, order, map->inputs / pixels));
}

/* The coils are shared among the threads, each of which has a transform of its own. */
static Map *compose_coils(const PdncgOperator *op, const OperatorKind *kind,
                          const PdncgOperatorSpec *spec, MapHome home)
{
    const size_t pixels = op->space.pixels;
    const size_t parts = smaller(spec->coils, team_parts(home.team, 8 * spec->coils * pixels));
    const MapHome alone = {home.arena, NULL};
    Map **coils = ARENA_NEW(home.arena, Map *, spec->coils);
    for (size_t part = 0; coils && part < parts; part++) {
        Map *transform = permuted(op, spec, alone, kind->create_complex(spec, alone));
        const Span span = span_of(spec->coils, part, parts);
        for (size_t q = span.begin; q < span.end; q++) {
            Map *coil = map_complex_diagonal(alone, spec->sensitivities + 2 * q * pixels, pixels);
            coils[q] = q == span.begin ? map_chain(alone, transform, coil)
                                       : map_chain_like(alone, coils[span.begin], coil);
        }
    }
    return map_stack(home, coils, spec->coils, parts);
}

static Map *compose_channel(const PdncgOperator *op, const OperatorKind *kind,
                            const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    if (spec->coils)
        return compose_coils(op, kind, spec, home);
    if (spec->is_complex && kind->create_complex)
        return permuted(op, spec, home, kind->create_complex(spec, home));
    Map *map = kind->create(spec, home, error);
    if (map && spec->rows && !kind->applies_rows)
        map = map_chain(home, map_select(home, map->outputs, spec->rows, spec->row_count), map);
    if (!kind->applies_permutation)
        map = permuted(op, spec, home, map);
    return map && spec->is_complex ? map_complexify(home, map, spec->has_complex_rows) : map;
}

static bool set_up(PdncgOperator *op, const PdncgOperatorSpec *spec, PdncgTeam *team,
                   PdncgError *error)
{
    const MapHome home = {&op->arena, team};
    const OperatorKind *kind = operator_kind_find(spec->name);
    if (!kind)
        return fail(error, PDNCG_ERROR_ARGUMENT, "there is no operator named “%s”",
                    spec->name ? spec->name : "");
    if (!space_init(&op->space, spec->height, spec->width, spec->channels,
                    spec->is_complex || spec->coils, error) ||
        !check_spec(kind, spec, op->space.pixels, error))
        return false;
    op->name = kind->info.name;
    op->repeats = op->space.channels * larger(spec->coils, 1);
    op->reading_size =
        op->space.is_complex || spec->has_complex_rows || kind->info.domain == PDNCG_DOMAIN_FOURIER
            ? 2
            : 1;
    op->channel = compose_channel(op, kind, spec, home, error);
    if (op->channel)
        op->map = map_per_plane(home, op->channel, op->space.channels);
    if (op->arena.failed)
        return fail_memory(error);
    return op->map &&
           (op->map->outputs || fail(error, PDNCG_ERROR_ARGUMENT, "there are no readings"));
}

PdncgOperator *pdncg_operator_new(const PdncgOperatorSpec *spec, PdncgTeam *team, PdncgError *error)
{
    PdncgOperatorSpec own;
    if (!copy_sized(&own, sizeof own, spec, error))
        return NULL;
    PdncgOperator *op = calloc(1, sizeof *op);
    if (op ? set_up(op, &own, team, error) : fail_memory(error))
        return op;
    pdncg_operator_free(op);
    return NULL;
}

PdncgShape pdncg_operator_grid(const PdncgOperatorSpec *spec)
{
    PdncgOperatorSpec own;
    const OperatorKind *kind =
        copy_sized(&own, sizeof own, spec, NULL) ? operator_kind_find(own.name) : NULL;
    return kind ? grid_of(kind, &own) : (PdncgShape){0};
}

void pdncg_operator_free(PdncgOperator *op)
{
    if (op)
        arena_clear(&op->arena);
    free(op);
}

const double *operator_entries(const PdncgOperatorSpec *spec, size_t blocks, Arena *arena,
                               PdncgError *error)
{
    const size_t count = blocks * spec->entry_rows * spec->entry_columns;
    if (count == 0 || !(spec->entries || spec->small_entries)) {
        fail(error, PDNCG_ERROR_ARGUMENT, "the operator “%s” has no entries", spec->name);
        return NULL;
    }
    if (spec->entries)
        return check_finite(spec->entries, count, "entry", error) ? spec->entries : NULL;
    double *widened = ARENA_NEW(arena, double, count);
    for (size_t i = 0; widened && i < count; i++)
        widened[i] = spec->small_entries[i];
    return widened;
}

size_t pdncg_operator_planes(const PdncgOperator *op)
{
    return op->space.planes;
}

size_t pdncg_operator_readings(const PdncgOperator *op)
{
    return op->map->outputs;
}

void pdncg_operator_forward(PdncgOperator *op, const double *x, double *readings)
{
    op->has_failed = false;
    map_forward(op->map, x, readings);
}

void pdncg_operator_adjoint(PdncgOperator *op, const double *readings, double *x)
{
    op->has_failed = false;
    map_adjoint(op->map, readings, x);
}
