/* What an operator implements. To add one, write its file and list it in registry.c. */
#pragma once

#include "core/space.h"
#include "maps/map.h"

typedef struct {
    PdncgOperatorInfo info;
    /* The map of one real plane to all its outputs. Returns NULL with an error, or with the arena
     * failed. operator.c adds `rows`, `permutation`, channels and complex unknowns. */
    Map *(*create)(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error);

    /* The rest is optional. */

    /* The grid of outputs, where that is not the unknown's. */
    PdncgShape (*grid)(const PdncgOperatorSpec *spec);
    /* A map of two planes that is quicker than the one of `create`, twice. */
    Map *(*create_complex)(const PdncgOperatorSpec *spec, MapHome home);
    bool applies_rows, applies_permutation; /* itself, to save a pass */
} OperatorKind;

struct PdncgOperator {
    const char *name;
    Arena arena;
    Space space;
    Map *map;
    Map *channel;        /* what `map` does to each channel; or NULL */
    size_t reading_size; /* 2 where a reading is complex */
    size_t repeats;      /* channels × coils: the readings are this many runs of one length */
    bool has_failed;     /* one of the caller's functions did */
};

const OperatorKind *operator_kind_find(const char *name);
/* The `blocks` × entry_rows × entry_columns finite entries of the spec, as doubles. */
const double *operator_entries(const PdncgOperatorSpec *spec, size_t blocks, Arena *arena,
                               PdncgError *error);
