/* The caller's own operator. */
#include "core/vector.h"
#include "operators/operator.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    PdncgCallbacks callbacks;
    bool *has_failed;
} Caller;

/* After a failure nothing more is asked of the caller, and the NaNs end every loop. */
static void call(const Map *map, bool is_forward, const double *in, double *out)
{
    const Caller *self = map->data;
    const PdncgCallbacks *given = &self->callbacks;
    if (!given->try_forward)
        (is_forward ? given->forward : given->adjoint)(given->data, in, out);
    else if (!*self->has_failed)
        *self->has_failed =
            !(is_forward ? given->try_forward : given->try_adjoint)(given->data, in, out);
    if (*self->has_failed)
        vector_fill(is_forward ? map->outputs : map->inputs, out, NAN);
}

static void forward(Map *map, const double *x, double *y)
{
    call(map, true, x, y);
}
static void adjoint(Map *map, const double *y, double *x)
{
    call(map, false, y, x);
}

static bool set_up(PdncgOperator *op, const PdncgCallbacks *given, PdncgTeam *team,
                   PdncgError *error)
{
    if (given->try_forward ? !given->try_adjoint : !given->forward || !given->adjoint)
        return fail(error, PDNCG_ERROR_ARGUMENT, "an operator needs both `forward` and `adjoint`");
    if (!space_init(&op->space, given->height, given->width, given->channels, given->is_complex,
                    error))
        return false;
    if (given->readings == 0)
        return fail(error, PDNCG_ERROR_ARGUMENT, "there are no readings");
    op->name = "callbacks";
    op->reading_size = given->is_complex && given->readings % 2 == 0 ? 2 : 1;
    op->repeats = op->space.channels;
    Caller *self = ARENA_NEW(&op->arena, Caller, 1);
    if (self)
        *self = (Caller){*given, &op->has_failed};
    op->map = map_new((MapHome){&op->arena, team},
                      (Map){op->space.n, given->readings, forward, adjoint, self});
    return op->map || fail_memory(error);
}

PdncgOperator *pdncg_operator_from_callbacks(const PdncgCallbacks *callbacks, PdncgTeam *team,
                                             PdncgError *error)
{
    PdncgCallbacks own;
    if (!copy_sized(&own, sizeof own, callbacks, error))
        return NULL;
    PdncgOperator *op = calloc(1, sizeof *op);
    if (op ? set_up(op, &own, team, error) : fail_memory(error))
        return op;
    pdncg_operator_free(op);
    return NULL;
}
