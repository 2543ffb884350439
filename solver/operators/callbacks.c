/* The caller's own operator. */
#include "operators/operator.h"

static bool create(PdncgOperator *op, PdncgError *error)
{
    op->outputs = op->spec.entry_rows;
    op->data = ARENA_NEW(&op->arena, PdncgCallbacks, 1);
    return op->data || fail_memory(error);
}

static void forward(PdncgOperator *op, const double *x, double *outputs)
{
    const PdncgCallbacks *callbacks = op->data;
    callbacks->forward(callbacks->data, x, outputs);
}

static void adjoint(PdncgOperator *op, const double *outputs, double *x)
{
    const PdncgCallbacks *callbacks = op->data;
    callbacks->adjoint(callbacks->data, outputs, x);
}

PdncgOperator *pdncg_operator_from_callbacks(const PdncgCallbacks *callbacks, PdncgTeam *team,
                                             PdncgError *error)
{
    static const OperatorKind kind = {
        .info = {.name = "callbacks"}, .create = create, .forward = forward, .adjoint = adjoint};
    PdncgCallbacks own;
    if (!copy_sized(&own, sizeof own, callbacks, error))
        return NULL;
    if (!own.forward || !own.adjoint) {
        fail(error, PDNCG_ERROR_ARGUMENT, "an operator needs both `forward` and `adjoint`");
        return NULL;
    }
    const PdncgOperatorSpec spec = {
        .height = own.height, .width = own.width, .entry_rows = own.readings};
    PdncgOperator *op = operator_create(&kind, &spec, team, error);
    if (op)
        *(PdncgCallbacks *)op->data = own;
    return op;
}
