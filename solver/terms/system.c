#include "terms/system.h"

#include "core/vector.h"
#include "terms/stencil.h"

#include <math.h>

typedef struct {
    const System *system;
    const double *in;
    double *out;
} Pass;

void system_init(System *system, Arena *arena, Terms *terms)
{
    const Space *space = &terms->space;
    *system = (System){terms, .unseen = ARENA_NEW(arena, double, space->planes * space->planes)};
    for (size_t t = 0; t < terms->count && !system->spare_stencil; t++)
        if (terms->penalties[t].dictionary->kind->stencil)
            *(system->stencil ? &system->spare_stencil : &system->stencil) =
                ARENA_NEW(arena, double, plane_count(false) * space->pixels);
}

static void sum_stencils(System *system)
{
    const Terms *terms = system->terms;
    const size_t pixels = terms->space.pixels;
    double *planes = system->stencil;
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++) {
        if (!p->dictionary->kind->stencil)
            continue;
        const Stencil stencil = stencil_in(planes, pixels);
        p->dictionary->kind->stencil(p->dictionary, &p->m, &stencil);
        if (planes != system->stencil)
            vector_combine(terms->team, plane_count(false) * pixels, system->stencil, 1,
                           system->stencil, 1, planes);
        planes = system->spare_stencil;
    }
}

void system_update(System *system)
{
    if (system->terms->space.planes == 1)
        sum_stencils(system);
}

void system_average(System *system, const double *weights)
{
    const Terms *terms = system->terms;
    for (size_t t = 0; t < terms->count; t++)
        penalty_average(&terms->penalties[t], weights);
    if (terms->space.planes > 1)
        sum_stencils(system);
}

void system_drop_unseen(const System *system, double *v)
{
    const Space *space = &system->terms->space;
    for (size_t k = 0; k < system->unseen_count; k++) {
        const double *mixture = system->unseen + k * space->planes;
        double amount = 0;
        for (size_t p = 0; p < space->planes; p++)
            amount += mixture[p] * vector_mean(space->pixels, v + p * space->pixels);
        for (size_t p = 0; p < space->planes; p++)
            vector_add_constant(space->pixels, v + p * space->pixels, -amount * mixture[p]);
    }
}

/* Works on differences, not on a diagonal: with c/μ large that would cancel badly. */
VECTORISED static Sums add_stencil_rows(const void *context, Span rows)
{
    const Pass *pass = context;
    const size_t height = pass->system->terms->space.height;
    const size_t width = pass->system->terms->space.width;
    const Stencil s = stencil_in(pass->system->stencil, height * width);
    const double *restrict v = pass->in;
    double *restrict out = pass->out;
    for (size_t r = rows.begin; r < rows.end; r++) {
        const size_t first = r * width;
        const size_t last = first + width - 1;
        /* At the top or bottom edge a row stands in for its missing neighbour, with no weight. */
        const size_t down = r + 1 < height ? width : 0;
        const size_t up = r ? width : 0;
        const double has_up = r ? 1 : 0;
        for (size_t i = first; i < last; i++)
            out[i] += s.east[i] * (v[i + 1] - v[i]) + s.south[i] * (v[i + down] - v[i]) +
                      has_up * s.cross[i - up] * (v[i - up + 1] - v[i]);
        for (size_t i = first + 1; i <= last; i++)
            out[i] += s.east[i - 1] * (v[i - 1] - v[i]) + s.south[i - up] * (v[i - up] - v[i]) +
                      s.cross[i - 1] * (v[i + down - 1] - v[i]);
        out[last] += s.south[last] * (v[last + down] - v[last]);
        out[first] += s.south[first - up] * (v[first - up] - v[first]);
    }
    return (Sums){0};
}

static void add_product(const Terms *terms, double scale, const double *factors, const double *in,
                        double *out)
{
    vector_multiply(terms->team, terms->space.n, terms->pixels, factors, in);
    vector_combine(terms->team, terms->space.n, out, 1, out, scale, terms->pixels);
}

/* out += all of B but AᵀA */
static void add_curvature(System *system, const double *in, double *out)
{
    Terms *terms = system->terms;
    const Space *space = &terms->space;
    const bool has_stencil = system->stencil && space->planes == 1;
    terms->transforms += 2 * (long)terms->count;
    if (has_stencil)
        team_split(terms->team, team_parts(terms->team, space->n), space->height, add_stencil_rows,
                   &(Pass){system, in, out});
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++) {
        const DictionaryKind *kind = p->dictionary->kind;
        if (has_stencil && kind->stencil)
            continue;
        if (p->stores_m && kind->weigh) {
            kind->weigh(p->dictionary, &p->m, in, p->dy, terms->pixels);
        } else {
            map_forward(p->map, in, p->dy);
            penalty_weigh(p);
            map_adjoint(p->map, p->dy, terms->pixels);
        }
        vector_combine(terms->team, space->n, out, 1, out, 1, terms->pixels);
    }
    if (terms->is_bounded)
        add_product(terms, 1, terms->bounds.curvature, in, out);
}

void system_apply_b(void *context, const double *in, double *out)
{
    System *system = context;
    data_term_normal(&system->terms->data, in, out);
    add_curvature(system, in, out);
    system_drop_unseen(system, out);
}

void system_apply_n(void *context, const double *in, double *out)
{
    System *system = context;
    const Terms *terms = system->terms;
    vector_scale(terms->team, terms->space.n, out, system->rho, in);
    if (system->share > 0)
        add_product(terms, system->share, terms->data.diagonal, in, out);
    add_curvature(system, in, out);
}

void system_draw_from_n(System *system, double *out)
{
    Terms *terms = system->terms;
    vector_random_signs(terms->space.n, out, 0);
    for (size_t i = 0; i < terms->space.n; i++)
        out[i] *=
            sqrt(system->rho + (system->share > 0 ? system->share * terms->data.diagonal[i] : 0) +
                 (terms->is_bounded ? terms->bounds.curvature[i] : 0));
    for (size_t t = 0; t < terms->count; t++) {
        const Penalty *penalty = &terms->penalties[t];
        vector_random_signs(penalty->map->outputs, penalty->dy, t + 1);
        penalty_weigh_by_root(penalty);
        map_adjoint(penalty->map, penalty->dy, terms->pixels);
        vector_combine(terms->team, terms->space.n, out, 1, out, 1, terms->pixels);
    }
}
