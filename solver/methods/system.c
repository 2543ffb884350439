#include "methods/system.h"

#include "core/vector.h"
#include "methods/penalty.h"
#include "preconditioners/cholesky.h"

typedef struct {
    const System *system;
    const double *in;
    double *out;
} Pass;

void system_init(System *system, Arena *arena, PdncgOperator *op, PdncgDictionary *dictionary,
                 double *coefficients)
{
    *system = (System){.op = op, .dictionary = dictionary, .coefficients = coefficients};
    system->m.xx = ARENA_NEW(arena, double, dictionary->groups);
    if (dictionary->group_size == 2) {
        system->m.xy = ARENA_NEW(arena, double, dictionary->groups);
        system->m.yy = ARENA_NEW(arena, double, dictionary->groups);
    }
    if (dictionary->kind->stencil)
        system->planes = ARENA_NEW(arena, double, plane_count(false) * op->n);
    system->pixels = ARENA_NEW(arena, double, op->n);
}

void system_update(System *system)
{
    if (system->planes) {
        const Stencil stencil = stencil_in(system->planes, system->op->n);
        system->dictionary->kind->stencil(system->dictionary, &system->m, &stencil);
    }
}

void system_analyse(System *system, const double *x, double *y)
{
    system->transforms++;
    pdncg_dictionary_analyse(system->dictionary, x, y);
}

void system_synthesise(System *system, const double *y, double *x)
{
    system->transforms++;
    pdncg_dictionary_synthesise(system->dictionary, y, x);
}

/* Works on differences, not on a diagonal: with c/μ large that would cancel badly. */
VECTORISED static Sums add_stencil_rows(const void *context, Span rows)
{
    const Pass *pass = context;
    const size_t height = pass->system->dictionary->height;
    const size_t width = pass->system->dictionary->width;
    const Stencil s = stencil_in(pass->system->planes, height * width);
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

/* out += c·W M W*·in */
static void add_curvature(System *system, const double *in, double *out)
{
    PdncgDictionary *dictionary = system->dictionary;
    system->transforms += 2;
    if (system->planes) {
        team_split(dictionary->team, team_parts(dictionary->team, dictionary->n),
                   dictionary->height, add_stencil_rows, &(Pass){system, in, out});
        return;
    }
    if (dictionary->kind->weigh) {
        dictionary->kind->weigh(dictionary, &system->m, in, system->coefficients, system->pixels);
    } else {
        pdncg_dictionary_analyse(dictionary, in, system->coefficients);
        penalty_weigh(dictionary, &system->m, system->coefficients);
        pdncg_dictionary_synthesise(dictionary, system->coefficients, system->pixels);
    }
    vector_combine(dictionary->team, dictionary->n, out, 1, out, 1, system->pixels);
}

void system_apply_b(void *context, const double *in, double *out)
{
    System *system = context;
    operator_normal(system->op, in, out);
    add_curvature(system, in, out);
    if (system->zero_mean)
        vector_remove_mean(system->op->n, out);
}

void system_apply_n(void *context, const double *in, double *out)
{
    System *system = context;
    vector_scale(system->op->team, system->op->n, out, system->rho, in);
    add_curvature(system, in, out);
}
