#include "preconditioners/preconditioner.h"

#include "core/vector.h"

#include <math.h>

/* The coarser levels are mostly off the diagonal, so their whole diagonal would overstate them. */
double knob(const char *, double);
static const double COARSE_SHARE = 0.3;
/* A stiff penalty does not commute with a blur, so deblurring fades out as c/μ grows. */
static const double FADING = 0.03;

bool preconditioner_suits(PdncgPreconditioner kind, const System *system)
{
    const DictionaryKind *model = system->dictionary->kind;
    const PdncgOperator *op = system->op;
    if (kind == PDNCG_PRECONDITIONER_EXACT)
        return model->stencil || model->is_basis;
    if (kind == PDNCG_PRECONDITIONER_DEBLURRING)
        return model->stencil && op->kind->damp && !op->spec.rows && !op->spec.permutation;
    return kind != PDNCG_PRECONDITIONER_FINEST_LEVEL || model->split;
}

PdncgPreconditioner preconditioner_fastest(const System *system, double stiffness)
{
    if (stiffness <= 1 / FADING && preconditioner_suits(PDNCG_PRECONDITIONER_DEBLURRING, system))
        return PDNCG_PRECONDITIONER_DEBLURRING;
    return preconditioner_suits(PDNCG_PRECONDITIONER_EXACT, system) ? PDNCG_PRECONDITIONER_EXACT
                                                                    : PDNCG_PRECONDITIONER_NONE;
}

PdncgPreconditioner preconditioner_of_paper(const System *system)
{
    return system->planes ? PDNCG_PRECONDITIONER_EXACT : PDNCG_PRECONDITIONER_INNER_CG;
}

static bool factors_n(const System *system, PdncgPreconditioner kind)
{
    return system->planes &&
           (kind == PDNCG_PRECONDITIONER_EXACT || kind == PDNCG_PRECONDITIONER_DEBLURRING);
}

void preconditioner_reserve(Preconditioner *self, Arena *arena, PdncgPreconditioner kind)
{
    const PdncgDictionary *dictionary = self->system->dictionary;
    const bool finest = kind == PDNCG_PRECONDITIONER_FINEST_LEVEL;
    if (finest && !self->finest_level)
        self->finest_level = ARENA_NEW(arena, double, plane_count(true) * dictionary->n);
    if ((finest || factors_n(self->system, kind)) && !self->cholesky)
        self->cholesky = cholesky_new(arena, dictionary->team, dictionary->height,
                                      dictionary->width, finest, cholesky_kernels(0));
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

/* ρI stands in badly for a blur's AᵀA, whose eigenvalues span many orders. With K = I + AᵀA/ρ,
 * √K·N·√K is near B both where the penalty dominates and where the data do. */
static void apply_deblurring(void *context, const double *r, double *z)
{
    const System *system = ((const Preconditioner *)context)->system;
    PdncgOperator *op = system->op;
    const double level = fmax(system->rho, FADING * system->stiffness);
    op->kind->damp(op, level, r, system->pixels);
    apply_cholesky(context, system->pixels, z);
    op->kind->damp(op, level, z, z);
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

static bool factor_finest_level(Preconditioner *self)
{
    System *system = self->system;
    PdncgDictionary *dictionary = system->dictionary;
    const Stencil stencil = stencil_in(self->finest_level, dictionary->n);
    system->transforms++;
    dictionary->kind->split(dictionary, &system->m, system->coefficients, &stencil, system->pixels);
    vector_scale(dictionary->team, dictionary->n, system->pixels, COARSE_SHARE, system->pixels);
    return cholesky_factor(self->cholesky, self->finest_level, system->rho, system->pixels,
                           self->cancel);
}

bool preconditioner_attach(Preconditioner *self, PdncgPreconditioner kind, Pcg *pcg)
{
    static void (*const APPLY[])(void *, const double *, double *) = {
        [PDNCG_PRECONDITIONER_EXACT] = apply_cholesky,
        [PDNCG_PRECONDITIONER_INNER_CG] = apply_inner_cg,
        [PDNCG_PRECONDITIONER_NONE] = apply_none,
        [PDNCG_PRECONDITIONER_FINEST_LEVEL] = apply_cholesky,
        [PDNCG_PRECONDITIONER_DEBLURRING] = apply_deblurring,
    };
    System *system = self->system;
    const bool in_basis = kind == PDNCG_PRECONDITIONER_EXACT && !system->planes;
    pcg->matrix = (LinearMap){system_apply_b, system};
    pcg->preconditioner = (LinearMap){in_basis ? apply_in_basis : APPLY[kind], self};
    pcg->flexible = kind == PDNCG_PRECONDITIONER_INNER_CG;
    if (kind == PDNCG_PRECONDITIONER_FINEST_LEVEL)
        return factor_finest_level(self);
    return !factors_n(system, kind) ||
           cholesky_factor(self->cholesky, system->planes, system->rho, NULL, self->cancel);
}
