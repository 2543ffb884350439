/* What an operator implements. To add one, write its file and list it in registry.c. */
#pragma once

#include "core/team.h"

typedef struct {
    PdncgOperatorInfo info;
    /* True if it applies `rows` and `permutation` itself; otherwise operator.c does. */
    bool samples_itself;
    /* Sets `data` and, where they differ from the defaults, `outputs` and `gram`. */
    bool (*create)(PdncgOperator *op, PdncgError *error);
    void (*forward)(PdncgOperator *op, const double *x, double *outputs);
    void (*adjoint)(PdncgOperator *op, const double *outputs, double *x);
    /* Optional: AᵀA·x more cheaply than the two in turn. Not used with `rows`. */
    void (*normal)(PdncgOperator *op, const double *x, double *out);
    /* Optional: (I + AᵀA/ρ)^(−1/2)·x, which may be done in place. Not used with `rows`. */
    void (*damp)(PdncgOperator *op, double rho, const double *x, double *out);
    /* Optional: frees what is not in the arena. */
    void (*destroy)(PdncgOperator *op);
} OperatorKind;

struct PdncgOperator {
    const OperatorKind *kind;
    PdncgOperatorSpec spec;
    PdncgTeam *team;
    Arena arena;
    void *data;
    size_t n;       /* unknowns */
    size_t outputs; /* of the kind's forward(); n unless it says otherwise */
    size_t m;       /* readings */
    double gram;    /* k if AAᵀ = k·I, else 0 */
    int32_t *inverse_permutation;
    double *permuted, *unpermuted, *all_outputs, *readings;
};

const OperatorKind *operator_kind_find(const char *name);
PdncgOperator *operator_create(const OperatorKind *kind, const PdncgOperatorSpec *spec,
                               PdncgTeam *team, PdncgError *error);
/* out = AᵀA·x */
void operator_normal(PdncgOperator *op, const double *x, double *out);
/* Makes sure that `spec.entries` holds `blocks` × entry_rows × entry_columns finite numbers. */
bool operator_take_entries(PdncgOperator *op, size_t blocks, PdncgError *error);
