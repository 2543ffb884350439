#include "preconditioners/preconditioner.h"

#include "core/vector.h"

bool preconditioner_has_exact(const PdncgDictionary *dictionary)
{
    return dictionary->kind->stencil || dictionary->kind->is_basis;
}

void preconditioner_reserve(Preconditioner *self, Arena *arena, PdncgPreconditioner kind)
{
    const PdncgDictionary *dictionary = self->system->dictionary;
    if (kind == PDNCG_PRECONDITIONER_EXACT && dictionary->kind->stencil && !self->cholesky)
        self->cholesky = cholesky_new(arena, dictionary->team, dictionary->height,
                                      dictionary->width, cholesky_kernels(0));
    if (kind == PDNCG_PRECONDITIONER_INNER_CG && !self->inner)
        self->inner = pcg_new(arena, dictionary->team, dictionary->n);
}

static void apply_none(void *context, const double *r, double *z)
{
    const System *system = ((const Preconditioner *)context)->system;
    vector_scale(system->op->team, system->op->n, z, 1 / system->rho, r);
}

static void apply_cholesky(void *context, const double *r, double *z)
{
    const Preconditioner *self = context;
    cholesky_solve(self->cholesky, r, z);
    if (self->system->zero_mean)
        vector_remove_mean(self->system->op->n, z);
}

/* For an orthonormal basis, N⁻¹ = W (cM + ρ)⁻¹ W*. */
static void apply_in_basis(void *context, const double *r, double *z)
{
    System *system = ((const Preconditioner *)context)->system;
    system_analyse(system, r, system->coefficients);
    for (size_t i = 0; i < system->op->n; i++)
        system->coefficients[i] /= system->m.xx[i] + system->rho;
    system_synthesise(system, system->coefficients, z);
}

static void apply_inner_cg(void *context, const double *r, double *z)
{
    Preconditioner *self = context;
    Pcg *inner = self->inner;
    inner->matrix = (LinearMap){system_apply_n, self->system};
    inner->preconditioner = (LinearMap){apply_none, self};
    pcg_start(inner, 1, r, z);
    const double solved = inner->rr * self->inner_residual * self->inner_residual;
    while (inner->iterations < self->inner_iterations && inner->rr > solved &&
           !is_cancelled(self->cancel))
        if (!pcg_iterate(inner))
            break;
}

void preconditioner_attach(Preconditioner *self, PdncgPreconditioner kind, Pcg *pcg)
{
    System *system = self->system;
    pcg->matrix = (LinearMap){system_apply_b, system};
    pcg->preconditioner = (LinearMap){apply_none, self};
    pcg->flexible = kind == PDNCG_PRECONDITIONER_INNER_CG;
    if (kind == PDNCG_PRECONDITIONER_INNER_CG) {
        pcg->preconditioner.apply = apply_inner_cg;
    } else if (kind == PDNCG_PRECONDITIONER_EXACT && system->planes) {
        cholesky_factor(self->cholesky, system->planes, system->rho);
        pcg->preconditioner.apply = apply_cholesky;
    } else if (kind == PDNCG_PRECONDITIONER_EXACT) {
        pcg->preconditioner.apply = apply_in_basis;
    }
}
