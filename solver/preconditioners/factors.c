#include "preconditioners/factors.h"

#include "core/vector.h"

#include <math.h>

enum {
    CURVATURE_SAMPLES = 4096
};

void factors_reserve(Factors *self, Arena *arena, const System *system)
{
    const Terms *terms = system->terms;
    const Space *space = &terms->space;
    if (self->count)
        return;
    /* A bound presses on one channel and not on the next, so those cannot share a factor. */
    const bool is_apart = terms->is_bounded && space->planes <= MOST_FACTORS;
    self->is_luma_chroma = terms->to_luma_chroma && !is_apart;
    self->count = is_apart ? space->planes : self->is_luma_chroma ? 2 : 1;
    for (size_t f = 0; f < self->count; f++)
        self->cholesky[f] = cholesky_new(arena, terms->team, space->height, space->width, false,
                                         cholesky_kernels(0));
    self->diagonal = ARENA_NEW(arena, double, space->pixels);
    for (size_t i = 0; self->is_luma_chroma && i < 2; i++)
        self->turned[i] = ARENA_NEW(arena, double, space->n);
}

/* Curvatures span many orders, and the few largest would rule an arithmetic mean. */
double typical_curvature(const System *system)
{
    const Terms *terms = system->terms;
    double total = 0;
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++) {
        if (p->dictionary->kind->stencil)
            continue;
        const size_t stride = p->groups / CURVATURE_SAMPLES | 1;
        double sum = 0;
        const double count = ceil((double)p->groups / (double)stride);
        for (size_t i = 0; i < p->groups; i += stride)
            sum += sqrt(p->m.xx[i]);
        total += p->dictionary->map->norm2 * (sum / count) * (sum / count);
    }
    return total;
}

/* What each of the penalties' planes counts for in factor `f`. */
static void weigh_planes(const Factors *self, const Terms *terms, size_t f, double *weights)
{
    const size_t planes = terms->space.planes;
    for (size_t p = 0; p < planes; p++) {
        const double scale = p ? terms->chroma * terms->chroma : 1;
        if (self->is_luma_chroma)
            weights[p] = f == 0 ? p == 0 : p == 0 ? 0 : scale / 2;
        else
            weights[p] = scale / (double)planes;
    }
}

/* The mean over the planes that factor `f` serves, or over all if they are mixed. */
static void add_planes(const Factors *self, const Terms *terms, size_t f, double scale,
                       const double *planes)
{
    const Space *space = &terms->space;
    const size_t count = self->count == space->planes ? 1 : space->planes;
    const double *first = planes + (count == 1 ? f * space->pixels : 0);
    for (size_t p = 0; p < count; p++)
        vector_combine(terms->team, space->pixels, self->diagonal, 1, self->diagonal,
                       scale / (double)count, first + p * space->pixels);
}

bool factors_form(Factors *self, System *system, const Cancel *cancel)
{
    const Terms *terms = system->terms;
    double weights[PDNCG_MAX_PLANES];
    for (size_t f = 0; f < self->count; f++) {
        weigh_planes(self, terms, f, weights);
        if (f == 0 || self->is_luma_chroma)
            system_average(system, weights);
        vector_fill(terms->space.pixels, self->diagonal, typical_curvature(system));
        if (system->share > 0)
            add_planes(self, terms, f, system->share, terms->data.diagonal);
        if (terms->is_bounded)
            add_planes(self, terms, f, 1, terms->bounds.curvature);
        if (!cholesky_factor(self->cholesky[f], system->stencil, system->rho, self->diagonal,
                             cancel))
            return false;
    }
    return true;
}

void factors_solve(const Factors *self, const System *system, const double *r, double *z)
{
    const Terms *terms = system->terms;
    const size_t pixels = terms->space.pixels;
    const double *from = self->is_luma_chroma ? self->turned[0] : r;
    double *to = self->is_luma_chroma ? self->turned[1] : z;
    if (self->is_luma_chroma)
        map_forward(terms->to_luma_chroma, r, self->turned[0]);
    for (size_t p = 0; p < terms->space.planes; p++)
        cholesky_solve(self->cholesky[smaller(p, self->count - 1)], from + p * pixels,
                       to + p * pixels);
    if (self->is_luma_chroma)
        map_adjoint(terms->to_luma_chroma, to, z);
    system_drop_unseen(system, z);
}
