/* Checks the settings, fills in the defaults and lays out the continuation schedule. */
#include "methods/solver.h"

#include <math.h>

static const double TINIEST = 1e-60;
static const double HUGEST = 1e60;
/* Beyond this ratio of c/μ to ρ, rounding loses ρ from N. */
static const double STIFFEST = 1e14;
/* Beside the diagonal of AᵀA, ρ is this multiple of the penalty's curvature at an edge. It is lower
 * where N is B but for ρ. */
static const double DIAGONAL_FLOOR = 1;
static const double EXACT_FLOOR = 1e-3;

/* Where μ restarts once edges must move, in units of the range, and the decades between stages. */
static const double WARM_MU = 5e-3;
static const double WARM_STRIDE = 0.4;

static bool check_range(double value, double least, double most, const char *name,
                        PdncgError *error)
{
    return (value >= least && value <= most) ||
           fail(error, PDNCG_ERROR_ARGUMENT, "%s must be from %g to %g", name, least, most);
}

static bool check_stiffness(const PdncgSolver *solver, double c, double mu, PdncgError *error)
{
    const double gain = solver->scale.gain * fmin(1, solver->settings.rho);
    if (!check_range(c, TINIEST, HUGEST, "c", error) ||
        !check_range(mu, TINIEST, HUGEST, "μ", error))
        return false;
    if (mu < 1e-12 * solver->scale.range)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "μ is too near the rounding error of this data; raise it to at least %.0e",
                    2e-12 * solver->scale.range);
    return c / mu <= STIFFEST * gain ||
           fail(error, PDNCG_ERROR_ARGUMENT,
                "c/μ is too large for double precision; raise μ or ρ, or lower c");
}

static bool fail_choice(PdncgError *error)
{
    return fail(error, PDNCG_ERROR_ARGUMENT, "a setting names a choice that this version lacks");
}

static bool check_settings(const PdncgSolver *solver, PdncgError *error)
{
    const PdncgSettings *s = &solver->settings;
    if ((unsigned)s->profile > PDNCG_PROFILE_PAPER ||
        (unsigned)s->continuation > PDNCG_CONTINUATION_CUSTOM ||
        (unsigned)s->preconditioner > PDNCG_PRECONDITIONER_DIAGONAL ||
        (unsigned)s->warm_up > PDNCG_WARM_UP_ON || s->reserved)
        return fail_choice(error);
    if (!preconditioner_suits(s->preconditioner, &solver->system))
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "that preconditioner does not suit the model “%s” with the operator “%s”",
                    solver->terms.penalties[0].dictionary->kind->info.name, solver->terms.op->name);
    return check_range(s->rho, 1e-12, 1e12, "ρ", error) &&
           check_stiffness(solver, s->c, s->mu, error) &&
           check_range(s->tol, 1e-16, 1, "the tolerance", error) &&
           check_range(s->eta, 1e-16, 0.999, "η", error) &&
           check_range(s->tau1, 1e-3, 0.999, "τ₁", error) &&
           check_range(s->tau2, 1e-16, 0.5, "τ₂", error) &&
           (s->pdhg_step == 0 || check_range(s->pdhg_step, TINIEST * TINIEST, HUGEST * HUGEST,
                                             "the PDHG step", error)) &&
           check_range(s->inner_iterations, 1, PCG_MAX_ITERATIONS, "the inner iteration count",
                       error) &&
           check_range(s->max_iterations, 1, 1e9, "the iteration limit", error);
}

static void default_to(double *value, double fallback)
{
    if (*value == 0)
        *value = fallback;
}

static double to_one_digit(double value)
{
    /* Dividing by an exact power of ten gives the same double as typing the digits. */
    const double exponent = floor(log10(value));
    const double power = pow(10, fabs(exponent));
    return exponent < 0 ? round(value * power) / power : round(value / power) * power;
}

/* ρ is near the mean eigenvalue of AᵀA. Where the preconditioner has AᵀA in it already, ρ need only
 * match the penalty. */
static double default_rho(const PdncgSolver *solver)
{
    const PdncgScale *scale = &solver->scale;
    const double mean = fmin(1, fmax(1e-3, 0.6 * scale->fill));
    const PdncgSettings *s = &solver->settings;
    const double penalty = s->c / (scale->range * scale->gain);
    if (s->preconditioner == PDNCG_PRECONDITIONER_DEBLURRING)
        return to_one_digit(fmin(mean, fmax(1e-11, 1e3 * penalty)));
    if (s->preconditioner == PDNCG_PRECONDITIONER_DIAGONAL)
        return to_one_digit(fmin(
            mean,
            fmax(fmax(1e-11, (solver->terms.data.is_diagonal &&
                                      preconditioner_is_exact(s->preconditioner, &solver->system)
                                  ? EXACT_FLOOR
                                  : DIAGONAL_FLOOR) *
                                 penalty),
                 10 * s->c / s->mu / scale->gain / STIFFEST)));
    return to_one_digit(mean);
}

/* How much more the penalties weigh than one total variation. */
static double penalty_weight(const Terms *terms)
{
    double weight = 0;
    for (const Penalty *p = terms->penalties; p < terms->penalties + terms->count; p++) {
        const double redundancy = (double)p->map->outputs / (double)p->map->inputs;
        weight += p->kappa * (p->dictionary->kind->info.is_variation
                                  ? 1
                                  : redundancy * sqrt(p->dictionary->map->norm2));
    }
    return weight;
}

static void fill_defaults(PdncgSolver *solver)
{
    PdncgSettings *s = &solver->settings;
    const PdncgScale *scale = &solver->scale;
    const bool paper = s->profile == PDNCG_PROFILE_PAPER;
    default_to(&s->c,
               to_one_digit(0.02 * scale->range * scale->gain / penalty_weight(&solver->terms)));
    default_to(&s->mu, to_one_digit(1e-4 * scale->range));
    if (s->preconditioner == PDNCG_PRECONDITIONER_AUTO)
        s->preconditioner = paper ? preconditioner_of_paper(&solver->system)
                                  : preconditioner_fastest(&solver->system,
                                                           s->c / s->mu / scale->gain, s->rho != 0);
    default_to(&s->rho, paper ? 0.5 : default_rho(solver));
    default_to(&s->tol, 1e-3);
    default_to(&s->eta, 0.1);
    default_to(&s->tau1, paper ? 0.9 : 0.5);
    default_to(&s->tau2, 1e-3);
    if (!s->inner_iterations)
        s->inner_iterations = 15;
    if (!s->max_iterations)
        s->max_iterations = solver->method->max_iterations;
    if (s->continuation == PDNCG_CONTINUATION_AUTO && paper)
        s->continuation = PDNCG_CONTINUATION_PAPER;
    if (s->warm_up == PDNCG_WARM_UP_AUTO)
        s->warm_up = s->continuation == PDNCG_CONTINUATION_AUTO && warm_up_suits(solver)
                         ? PDNCG_WARM_UP_ON
                         : PDNCG_WARM_UP_OFF;
    if (s->warm_up == PDNCG_WARM_UP_ON &&
        !(solver->method->has_dual && solver->method->has_schedule))
        s->warm_up = PDNCG_WARM_UP_OFF;
}

static double between(double from, double to, double share)
{
    return from * pow(to / from, share);
}

static size_t stages_in(double decades)
{
    return (size_t)fmin(PDNCG_MAX_STAGES - 1, fmax(0, ceil(decades - 1e-9)));
}

static double nearest_decade(double value)
{
    return pow(10, round(log10(value)));
}

/* c and μ fall from 0.1 in as many steps as the smaller has orders of magnitude. The units are
 * rounded to powers of ten, so data in [0, 1] get exactly the paper's numbers. */
static size_t lay_out_paper(PdncgSolver *solver, PdncgStage *last)
{
    const double mu_unit = nearest_decade(solver->scale.range);
    const double c_unit = mu_unit * nearest_decade(solver->scale.gain);
    const size_t steps = stages_in(log10(fmax(c_unit / last->c, mu_unit / last->mu)));
    for (size_t j = 0; j < steps; j++) {
        const double share = (double)j / (double)steps;
        const double mu = between(0.1 * mu_unit, last->mu, share);
        solver->stages[j] =
            (PdncgStage){between(0.1 * c_unit, last->c, share), mu, 0, mu <= 1.000001e-4 * mu_unit};
    }
    return steps >= 2 ? steps : 0;
}

/* Geometric stages from `first` towards `last`, about `decades` of μ apart. */
static size_t lay_out_path(PdncgSolver *solver, PdncgStage first, const PdncgStage *last,
                           double decades)
{
    const size_t count = stages_in(log10(first.mu / last->mu) / decades - 0.5);
    for (size_t j = 0; j < count; j++) {
        const double share = (double)j / (double)count;
        solver->stages[j] = (PdncgStage){between(first.c, last->c, share),
                                         between(first.mu, last->mu, share), first.steps, true};
    }
    return count;
}

static size_t lay_out_cold(PdncgSolver *solver, const PdncgStage *last)
{
    const double range = solver->scale.range;
    const double c = fmax(last->c, 0.01 * range * solver->scale.gain);
    return lay_out_path(solver, (PdncgStage){c, 0.1 * range, 2}, last, 1);
}

/* A small μ makes Newton's method slow to move edges. So once c has changed by a fifth, or the
 * readings at all, it is quicker to raise μ and bring it down again in short strides. */
static size_t lay_out_warm(PdncgSolver *solver, const PdncgStage *last)
{
    const double range = solver->scale.range;
    const PdncgStage *origin = &solver->origin;
    const bool edges_move = !(origin->c > 0 && fabs(log(last->c / origin->c)) <= 0.2);
    const double mu = fmax(origin->mu / 3, edges_move ? WARM_MU * range : 0);
    return lay_out_path(solver, (PdncgStage){last->c, fmin(mu, 0.1 * range), 1}, last, WARM_STRIDE);
}

static bool copy_custom(PdncgSolver *solver, size_t *count, PdncgStage *last, PdncgError *error)
{
    const PdncgSettings *s = &solver->settings;
    *count = s->stages ? s->stage_count : 0;
    if (*count && s->stages[*count - 1].c == s->c && s->stages[*count - 1].mu == s->mu)
        last->precondition = s->stages[--*count].precondition;
    if (*count >= PDNCG_MAX_STAGES)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "a schedule has at most %d stages, the last included", PDNCG_MAX_STAGES);
    for (size_t j = 0; j < *count; j++) {
        if (!check_stiffness(solver, s->stages[j].c, s->stages[j].mu, error) ||
            !check_range(s->stages[j].steps, 0, 1e9, "a stage's step count", error))
            return false;
        solver->stages[j] = s->stages[j];
    }
    return true;
}

bool settings_resolve(PdncgSolver *solver, const PdncgSettings *given, bool warm, PdncgError *error)
{
    PdncgSettings own;
    if (!copy_sized(&own, sizeof own, given, error))
        return false;
    PdncgSettings *s = &solver->settings;
    static const Method *const METHODS[] = {[PDNCG_METHOD_PDNCG] = &pdncg_method,
                                            [PDNCG_METHOD_NEWTON] = &newton_method,
                                            [PDNCG_METHOD_PDHG] = &pdhg_method};
    if ((size_t)own.method >= COUNT_OF(METHODS))
        return fail_choice(error);
    *s = own;
    solver->method = METHODS[s->method];
    fill_defaults(solver);
    if (!check_settings(solver, error))
        return false;
    PdncgStage last = {s->c, s->mu, 0, true};
    size_t count = 0;
    const PdncgContinuation continuation =
        solver->method->has_schedule ? s->continuation : PDNCG_CONTINUATION_OFF;
    if (s->warm_up == PDNCG_WARM_UP_ON)
        count = lay_out_path(solver, (PdncgStage){last.c, WARM_MU * solver->scale.range, 1}, &last,
                             WARM_STRIDE);
    else if (continuation == PDNCG_CONTINUATION_AUTO)
        count = warm ? lay_out_warm(solver, &last) : lay_out_cold(solver, &last);
    else if (continuation == PDNCG_CONTINUATION_PAPER)
        count = lay_out_paper(solver, &last);
    else if (continuation == PDNCG_CONTINUATION_CUSTOM &&
             !copy_custom(solver, &count, &last, error))
        return false;
    solver->stages[count] = last;
    s->stages = solver->stages;
    s->stage_count = count + 1;
    return true;
}
