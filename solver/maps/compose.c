/* New maps from old. Each passes on what it can of its parts' optional functions. */
#include "core/vector.h"
#include "maps/map.h"

#include <math.h>

typedef struct {
    Map *outer, *inner;
    double *between, *turned; /* outputs of `inner` */
} Chain;

static void chain_forward(Map *map, const double *x, double *y)
{
    const Chain *self = map->data;
    map_forward(self->inner, x, self->between);
    map_forward(self->outer, self->between, y);
}

static void chain_adjoint(Map *map, const double *y, double *x)
{
    const Chain *self = map->data;
    map_adjoint(self->outer, y, self->between);
    map_adjoint(self->inner, self->between, x);
}

static void chain_normal(Map *map, const double *x, double *out)
{
    const Chain *self = map->data;
    if (self->outer->is_isometry) {
        map_normal(self->inner, x, out);
        return;
    }
    map_forward(self->inner, x, self->between);
    map_normal(self->outer, self->between, self->turned);
    map_adjoint(self->inner, self->turned, out);
}

static void chain_diagonal(Map *map, const double *weights, double *out)
{
    const Chain *self = map->data;
    self->outer->diagonal(self->outer, weights, self->between);
    self->inner->diagonal(self->inner, self->between, out);
}

static void damp_outer(Map *map, Damping damping, const double *x, double *out)
{
    const Chain *self = map->data;
    map_forward(self->inner, x, self->between);
    map_damp(self->outer, damping, self->between, self->turned);
    map_adjoint(self->inner, self->turned, out);
}

/* AᵀA is at most ‖outer‖² times the inner one. */
static void damp_inner(Map *map, Damping damping, const double *x, double *out)
{
    const Chain *self = map->data;
    map_damp(self->inner, (Damping){damping.rho / self->outer->norm2, damping.power}, x, out);
}

Map *map_chain(MapHome home, Map *outer, Map *inner)
{
    Chain *self = ARENA_NEW(home.arena, Chain, 1);
    if (!self)
        return NULL;
    *self = (Chain){outer, inner, ARENA_NEW(home.arena, double, inner->outputs),
                    ARENA_NEW(home.arena, double, inner->outputs)};
    Map map = {inner->inputs,
               outer->outputs,
               chain_forward,
               chain_adjoint,
               self,
               chain_normal,
               outer->diagonal && inner->diagonal ? chain_diagonal : NULL,
               .is_isometry = outer->is_isometry && inner->is_isometry,
               .is_filter = outer->is_filter || inner->is_filter,
               .gram = outer->gram * inner->gram,
               .norm2 = outer->norm2 * inner->norm2};
    if (map.gram == 0 && inner->is_isometry && outer->damp) {
        map.damp = damp_outer;
        map.damps_roughly = outer->damps_roughly || inner->gram == 0;
    } else if (map.gram == 0 && outer->norm2 > 0 && map_can_damp(inner)) {
        map.damp = damp_inner;
        map.damps_roughly =
            inner->damps_roughly ||
            !(outer->is_isometry || (outer->gram > 0 && outer->inputs == outer->outputs));
    }
    return map_new(home, map);
}

Map *map_chain_like(MapHome home, const Map *chain, Map *inner)
{
    Chain *self = ARENA_NEW(home.arena, Chain, 1);
    if (!self)
        return NULL;
    *self = *(const Chain *)chain->data;
    self->inner = inner;
    Map map = *chain;
    map.data = self;
    return map_new(home, map);
}

static size_t planes_of(const Map *map)
{
    return map->inputs / ((const Map *)map->data)->inputs;
}

static void each_forward(Map *map, const double *x, double *y)
{
    Map *one = map->data;
    for (size_t p = 0; p < planes_of(map); p++)
        map_forward(one, x + p * one->inputs, y + p * one->outputs);
}

static void each_adjoint(Map *map, const double *y, double *x)
{
    Map *one = map->data;
    for (size_t p = 0; p < planes_of(map); p++)
        map_adjoint(one, y + p * one->outputs, x + p * one->inputs);
}

static void each_normal(Map *map, const double *x, double *out)
{
    Map *one = map->data;
    for (size_t p = 0; p < planes_of(map); p++)
        map_normal(one, x + p * one->inputs, out + p * one->inputs);
}

static void each_diagonal(Map *map, const double *weights, double *out)
{
    Map *one = map->data;
    for (size_t p = 0; p < planes_of(map); p++)
        one->diagonal(one, weights + p * one->outputs, out + p * one->inputs);
}

static void each_damp(Map *map, Damping damping, const double *x, double *out)
{
    Map *one = map->data;
    for (size_t p = 0; p < planes_of(map); p++)
        map_damp(one, damping, x + p * one->inputs, out + p * one->inputs);
}

Map *map_per_plane(MapHome home, Map *map, size_t planes)
{
    if (home.arena->failed || planes == 1)
        return map;
    Map each = *map;
    each.inputs *= planes;
    each.outputs *= planes;
    each.data = map;
    each.forward = each_forward;
    each.adjoint = each_adjoint;
    each.normal = each_normal;
    each.diagonal = map->diagonal ? each_diagonal : NULL;
    each.damp = map->damp ? each_damp : NULL;
    return map_new(home, each);
}

typedef struct {
    Map **maps;
    size_t *offsets; /* of each one's outputs */
    size_t count, parts;
    double *terms, *sums; /* an input's worth for each part */
} Stack;

typedef enum {
    STACK_FORWARD,
    STACK_ADJOINT,
    STACK_NORMAL,
    STACK_DIAGONAL
} StackAction;

typedef struct {
    const Stack *self;
    StackAction action;
    const double *in;
    double *out;
} StackPass;

static Sums run_stacked(const void *context, Span span)
{
    const StackPass *pass = context;
    const Stack *self = pass->self;
    const size_t n = self->maps[0]->inputs;
    double *sum = span.part ? self->sums + span.part * n : pass->out;
    for (size_t i = span.begin; i < span.end; i++) {
        Map *map = self->maps[i];
        double *term = i == span.begin ? sum : self->terms + span.part * n;
        if (pass->action == STACK_FORWARD) {
            map_forward(map, pass->in, pass->out + self->offsets[i]);
            continue;
        }
        if (pass->action == STACK_NORMAL)
            map_normal(map, pass->in, term);
        else
            (pass->action == STACK_ADJOINT ? map->adjoint
                                           : map->diagonal)(map, pass->in + self->offsets[i], term);
        if (term != sum)
            vector_combine(NULL, n, sum, 1, sum, 1, term);
    }
    return (Sums){0};
}

static void run_stack(const Map *map, StackAction action, const double *in, double *out)
{
    const Stack *self = map->data;
    team_split(map->team, self->parts, self->count, run_stacked,
               &(StackPass){self, action, in, out});
    for (size_t part = 1; action != STACK_FORWARD && part < self->parts; part++)
        vector_combine(map->team, map->inputs, out, 1, out, 1, self->sums + part * map->inputs);
}

static void stack_forward(Map *map, const double *x, double *y)
{
    run_stack(map, STACK_FORWARD, x, y);
}
static void stack_adjoint(Map *map, const double *y, double *x)
{
    run_stack(map, STACK_ADJOINT, y, x);
}
static void stack_normal(Map *map, const double *x, double *out)
{
    run_stack(map, STACK_NORMAL, x, out);
}
static void stack_diagonal(Map *map, const double *weights, double *out)
{
    run_stack(map, STACK_DIAGONAL, weights, out);
}

Map *map_stack(MapHome home, Map *const *maps, size_t count, size_t parts)
{
    Arena *arena = home.arena;
    Stack *self = ARENA_NEW(arena, Stack, 1);
    if (!self)
        return NULL;
    const size_t n = maps[0]->inputs;
    *self =
        (Stack){ARENA_NEW(arena, Map *, count),     ARENA_NEW(arena, size_t, count),   count, parts,
                ARENA_NEW(arena, double, parts *n), ARENA_NEW(arena, double, parts *n)};
    Map map = {n, 0, stack_forward, stack_adjoint, self, stack_normal, stack_diagonal};
    for (size_t i = 0; i < count && !arena->failed; i++) {
        self->maps[i] = maps[i];
        self->offsets[i] = map.outputs;
        map.outputs += maps[i]->outputs;
        if (!maps[i]->diagonal)
            map.diagonal = NULL;
    }
    return map_new(home, map);
}
