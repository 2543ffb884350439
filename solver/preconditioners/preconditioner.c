#include "preconditioners/preconditioner.h"

#include "core/vector.h"

#include <math.h>

/* The coarser levels are mostly off the diagonal, so their whole diagonal would overstate them. */
static const double COARSE_SHARE = 0.3;
/* A stiff penalty does not commute with a blur, so deblurring fades out as c/μ grows. */
static const double FADING = 0.03;
/* It helps any other map only where the penalty is everywhere much softer than the data. */
static const double SOFT = 0.3;
/* As for ρ: where AᵀA is not diagonal, less than its whole diagonal does best. */
static const double DIAGONAL_SHARE = 0.6;
/* A diagonal is worth having once 2% of it lies below this share of its mean. */
static const double UNEVEN = 0.3;

typedef struct {
    bool (*suits)(const System *system);
    void (*reserve)(Preconditioner *self, Arena *arena);
    bool (*prepare)(Preconditioner *self); /* false if cancelled */
    void (*apply)(void *self, const double *r, double *z);
} PreconditionerKind;

static const PreconditionerKind *kind_of(PdncgPreconditioner kind, const System *system);

static const Penalty *only_penalty(const System *system)
{
    const Terms *terms = system->terms;
    return terms->count == 1 ? terms->penalties : NULL;
}

static void average_all_planes(System *system)
{
    double weights[PDNCG_MAX_PLANES];
    const Terms *terms = system->terms;
    for (size_t p = 0; p < terms->space.planes; p++)
        weights[p] = (p ? terms->chroma * terms->chroma : 1) / (double)terms->space.planes;
    system_average(system, weights);
}

/* None. The curvature of bounds would swamp it, so it scales the unknowns that they hold. */

static bool suits_all(const System *system)
{
    (void)system;
    return true;
}

static void reserve_scales(Preconditioner *self, Arena *arena)
{
    const Terms *terms = self->system->terms;
    if (terms->is_bounded && !self->scales)
        self->scales = ARENA_NEW(arena, double, terms->space.n);
    if (!self->work)
        self->work = ARENA_NEW(arena, double, terms->space.n);
}

static bool prepare_scales(Preconditioner *self)
{
    System *system = self->system;
    const Terms *terms = system->terms;
    if (!terms->is_bounded)
        return true;
    average_all_planes(system);
    const double rest =
        system->rho + (system->stencil ? system->stiffness : 0) + typical_curvature(system);
    for (size_t i = 0; i < terms->space.n; i++)
        self->scales[i] = sqrt(rest / (rest + terms->bounds.curvature[i]));
    return true;
}

static const double *scaled(const Preconditioner *self, const double *in, double *out)
{
    const Terms *terms = self->system->terms;
    if (!terms->is_bounded)
        return in;
    vector_multiply(terms->team, terms->space.n, out, in, self->scales);
    return out;
}

static void apply_none(void *context, const double *r, double *z)
{
    const Preconditioner *self = context;
    const Terms *terms = self->system->terms;
    vector_scale(terms->team, terms->space.n, z, 1 / self->system->rho,
                 scaled(self, scaled(self, r, z), z));
}

/* Cholesky factors, with ρI or with the diagonal of AᵀA. */

static bool suits_factors(const System *system)
{
    return system->stencil != NULL;
}

static bool suits_diagonal(const System *system)
{
    return system->stencil && system->terms->data.diagonal;
}

static void reserve_factors(Preconditioner *self, Arena *arena)
{
    factors_reserve(&self->factors, arena, self->system);
}

static bool prepare_factors(Preconditioner *self)
{
    return factors_form(&self->factors, self->system, self->cancel);
}

static void apply_factors(void *context, const double *r, double *z)
{
    const Preconditioner *self = context;
    factors_solve(&self->factors, self->system, r, z);
}

/* ρI stands in badly for a blur's AᵀA, whose eigenvalues span many orders. With K = I + AᵀA/ρ,
 * √K·N·√K is near B both where the penalty dominates and where the data do. */

static bool suits_deblurring(const System *system)
{
    return system->stencil && map_can_damp(system->terms->data.map);
}

static void reserve_deblurring(Preconditioner *self, Arena *arena)
{
    reserve_factors(self, arena);
    reserve_scales(self, arena);
}

static void apply_deblurring(void *context, const double *r, double *z)
{
    const Preconditioner *self = context;
    const System *system = self->system;
    const Damping damping = {fmax(system->rho, FADING * system->stiffness), 0.5};
    map_damp(system->terms->data.map, damping, r, z);
    apply_factors(context, z, self->work);
    map_damp(system->terms->data.map, damping, self->work, z);
    system_drop_unseen(system, z);
}

/* For an orthonormal basis, N⁻¹ = W (cM + ρ)⁻¹ W*. */

static bool suits_basis(const System *system)
{
    return only_penalty(system) && only_penalty(system)->dictionary->kind->is_basis;
}

static bool prepare_basis(Preconditioner *self)
{
    average_all_planes(self->system);
    return prepare_scales(self);
}

static void apply_in_basis(void *context, const double *r, double *z)
{
    const Preconditioner *self = context;
    Terms *terms = self->system->terms;
    const Penalty *penalty = terms->penalties;
    const size_t pixels = terms->space.pixels;
    r = scaled(self, r, self->work);
    terms->transforms += 2;
    for (size_t first = 0; first < terms->space.n; first += pixels) {
        map_forward(penalty->dictionary->map, r + first, penalty->dy);
        for (size_t i = 0; i < pixels; i++)
            penalty->dy[i] /= penalty->m.xx[i] + self->system->rho;
        map_adjoint(penalty->dictionary->map, penalty->dy, z + first);
    }
    scaled(self, z, z);
}

/* A few CG iterations on N. */

static void reserve_inner_cg(Preconditioner *self, Arena *arena)
{
    const Terms *terms = self->system->terms;
    if (!self->inner)
        self->inner = pcg_new(arena, terms->team, terms->space.n);
    kind_of(self->inner_kind, self->system)->reserve(self, arena);
}

static bool prepare_inner_cg(Preconditioner *self)
{
    return kind_of(self->inner_kind, self->system)->prepare(self);
}

static void apply_inner_cg(void *context, const double *r, double *z)
{
    Preconditioner *self = context;
    Pcg *inner = self->inner;
    inner->matrix = (KrylovMatrix){system_apply_n, self->system};
    inner->preconditioner = (KrylovMatrix){kind_of(self->inner_kind, self->system)->apply, self};
    pcg_start(inner, 1, r, z);
    const double solved = inner->rr * self->inner_residual * self->inner_residual;
    while (inner->iterations < self->inner_iterations && inner->rr > solved &&
           !is_cancelled(self->cancel))
        if (!pcg_iterate(inner))
            break;
}

/* A Cholesky factor of a frame's finest level, with the diagonal of the rest. */

static bool suits_finest_level(const System *system)
{
    return only_penalty(system) && only_penalty(system)->dictionary->kind->split;
}

static void reserve_finest_level(Preconditioner *self, Arena *arena)
{
    const Terms *terms = self->system->terms;
    reserve_scales(self, arena);
    if (self->finest_level)
        return;
    self->finest_level = ARENA_NEW(arena, double, plane_count(true) * terms->space.pixels);
    self->finest_factor = cholesky_new(arena, terms->team, terms->space.height, terms->space.width,
                                       true, cholesky_kernels(0));
}

static bool prepare_finest_level(Preconditioner *self)
{
    Terms *terms = self->system->terms;
    const Penalty *penalty = terms->penalties;
    const Stencil stencil = stencil_in(self->finest_level, terms->space.pixels);
    prepare_basis(self);
    terms->transforms++;
    penalty->dictionary->kind->split(penalty->dictionary, &penalty->m, penalty->dy, &stencil,
                                     self->work);
    vector_scale(terms->team, terms->space.pixels, self->work, COARSE_SHARE, self->work);
    return cholesky_factor(self->finest_factor, self->finest_level, self->system->rho, self->work,
                           self->cancel);
}

static void apply_finest_level(void *context, const double *r, double *z)
{
    const Preconditioner *self = context;
    const Space *space = &self->system->terms->space;
    r = scaled(self, r, self->work);
    for (size_t first = 0; first < space->n; first += space->pixels)
        cholesky_solve(self->finest_factor, r + first, z + first);
    scaled(self, z, z);
}

static const PreconditionerKind *kind_of(PdncgPreconditioner kind, const System *system)
{
    static const PreconditionerKind BASIS = {suits_basis, reserve_scales, prepare_basis,
                                             apply_in_basis};
    static const PreconditionerKind KINDS[] = {
        [PDNCG_PRECONDITIONER_EXACT] = {suits_factors, reserve_factors, prepare_factors,
                                        apply_factors},
        [PDNCG_PRECONDITIONER_INNER_CG] = {suits_all, reserve_inner_cg, prepare_inner_cg,
                                           apply_inner_cg},
        [PDNCG_PRECONDITIONER_NONE] = {suits_all, reserve_scales, prepare_scales, apply_none},
        [PDNCG_PRECONDITIONER_FINEST_LEVEL] = {suits_finest_level, reserve_finest_level,
                                               prepare_finest_level, apply_finest_level},
        [PDNCG_PRECONDITIONER_DEBLURRING] = {suits_deblurring, reserve_deblurring, prepare_factors,
                                             apply_deblurring},
        [PDNCG_PRECONDITIONER_DIAGONAL] = {suits_diagonal, reserve_factors, prepare_factors,
                                           apply_factors},
    };
    if (kind == PDNCG_PRECONDITIONER_EXACT && !system->stencil)
        return &BASIS;
    return (size_t)kind < COUNT_OF(KINDS) && KINDS[kind].suits ? &KINDS[kind] : NULL;
}

bool preconditioner_suits(PdncgPreconditioner kind, const System *system)
{
    return kind_of(kind, system) && kind_of(kind, system)->suits(system);
}

bool preconditioner_is_exact(PdncgPreconditioner kind, const System *system)
{
    const Terms *terms = system->terms;
    bool is_exact = (kind == PDNCG_PRECONDITIONER_EXACT || kind == PDNCG_PRECONDITIONER_DIAGONAL) &&
                    terms->space.planes == 1 && preconditioner_suits(kind, system);
    for (size_t t = 0; system->stencil && t < terms->count; t++)
        is_exact &= terms->penalties[t].dictionary->kind->stencil != NULL;
    return is_exact && (system->stencil || !terms->is_bounded);
}

static bool has_uneven_diagonal(const DataTerm *data)
{
    const double low = UNEVEN * vector_mean(data->n, data->diagonal);
    size_t count = 0;
    for (size_t i = 0; i < data->n; i++)
        count += data->diagonal[i] < low;
    return 50 * count > data->n;
}

PdncgPreconditioner preconditioner_fastest(const System *system, double stiffness, bool keeps_rho)
{
    const DataTerm *data = &system->terms->data;
    if (!keeps_rho && suits_diagonal(system) && (data->is_diagonal || has_uneven_diagonal(data)))
        return PDNCG_PRECONDITIONER_DIAGONAL;
    if (suits_deblurring(system) && !data->map->damps_roughly &&
        stiffness <= (data->map->is_filter ? 1 / FADING
                      : keeps_rho          ? 0
                                           : SOFT))
        return PDNCG_PRECONDITIONER_DEBLURRING;
    return preconditioner_suits(PDNCG_PRECONDITIONER_EXACT, system) ? PDNCG_PRECONDITIONER_EXACT
                                                                    : PDNCG_PRECONDITIONER_NONE;
}

PdncgPreconditioner preconditioner_of_paper(const System *system)
{
    return system->stencil ? PDNCG_PRECONDITIONER_EXACT : PDNCG_PRECONDITIONER_INNER_CG;
}

double preconditioner_share(PdncgPreconditioner kind, const System *system)
{
    if (kind != PDNCG_PRECONDITIONER_DIAGONAL)
        return 0;
    return system->terms->data.is_diagonal ? 1 : DIAGONAL_SHARE;
}

void preconditioner_reserve(Preconditioner *self, Arena *arena, PdncgPreconditioner kind)
{
    reserve_scales(self, arena);
    kind_of(kind, self->system)->reserve(self, arena);
}

bool preconditioner_attach(Preconditioner *self, PdncgPreconditioner kind, Pcg *pcg)
{
    const PreconditionerKind *does = kind_of(kind, self->system);
    pcg->matrix = (KrylovMatrix){system_apply_b, self->system};
    pcg->preconditioner = (KrylovMatrix){does->apply, self};
    pcg->flexible = kind == PDNCG_PRECONDITIONER_INNER_CG;
    return does->prepare(self);
}
