/* Each loop is written once, and compiled for the usual group sizes and for any other. */
#include "terms/penalty.h"

#include "core/vector.h"

#include <float.h>
#include <math.h>

typedef struct {
    Penalty p;
    double number, relaxation, growth;
} Pass;

#define EACH_GROUP(clauses) _Pragma(clauses) for (size_t i = span.begin; i < span.end; i++)
#define EACH_PART(count) _Pragma("GCC unroll 6") for (size_t part = 0; part < (count); part++)
#define AT(array) (array)[part * pass.p.groups + i]

#define AS_JOB(loop)                                                                               \
    VECTORISED static Sums loop##_job(const void *context, Span span)                              \
    {                                                                                              \
        const Pass *pass = context;                                                                \
        const size_t parts = pass->p.parts;                                                        \
        return parts == 1   ? loop(*pass, span, 1)                                                 \
               : parts == 2 ? loop(*pass, span, 2)                                                 \
               : parts == 3 ? loop(*pass, span, 3)                                                 \
               : parts == 4 ? loop(*pass, span, 4)                                                 \
               : parts == 6 ? loop(*pass, span, 6)                                                 \
                            : loop(*pass, span, parts);                                            \
    }

SPECIALISED double at_least(double value, double least)
{
    return value > least ? value : least;
}

SPECIALISED double at_most(double value, double most)
{
    return value < most ? value : most;
}

SPECIALISED double product(Pass pass, const double *a, const double *b, size_t i, size_t parts)
{
    double sum = 0;
    EACH_PART (parts)
        sum += AT(a) * AT(b);
    return sum;
}

SPECIALISED double root_of(double mu, double square)
{
    return sqrt(mu * mu + square);
}

static Sums run(TeamJob job, Pass pass)
{
    PdncgTeam *team = pass.p.map->team;
    return team_split(team, team_parts(team, pass.p.map->outputs), pass.p.groups, job, &pass);
}

void penalty_init(Penalty *penalty, Arena *arena, PenaltySpec spec, Map *map, double *g)
{
    const size_t groups = spec.dictionary->groups;
    const size_t size = spec.dictionary->group_size;
    *penalty = (Penalty){spec.dictionary,
                         map,
                         groups,
                         map->outputs / groups,
                         spec.kappa,
                         .y = ARENA_NEW(arena, double, map->outputs),
                         .dy = ARENA_NEW(arena, double, map->outputs),
                         .g = g,
                         .stores_m = map->outputs == groups * size && size <= 2,
                         .m.xx = ARENA_NEW(arena, double, groups),
                         .boost = ARENA_NEW(arena, double, groups),
                         .is_softened = true};
    penalty->d = penalty->stores_m ? penalty->m.xx : ARENA_NEW(arena, double, groups);
    if (size == 2) {
        penalty->m.xy = ARENA_NEW(arena, double, groups);
        penalty->m.yy = ARENA_NEW(arena, double, groups);
    }
}

SPECIALISED Sums value(Pass pass, Span span, size_t parts)
{
    double sum = 0;
    EACH_GROUP ("omp simd reduction(+ : sum)") {
        const double square = product(pass, pass.p.y, pass.p.y, i, parts);
        sum += square / (root_of(pass.p.mu, square) + pass.p.mu);
    }
    return (Sums){sum, 0};
}
AS_JOB(value)

double penalty_value(const Penalty *penalty, const double *y, double mu)
{
    Pass pass = {*penalty};
    pass.p.y = (double *)y;
    pass.p.mu = mu;
    return run(value_job, pass).first;
}

/* g = `from`/max(1, √(μ² + |from|²)) or, without the 1, D·from. */
SPECIALISED Sums shorten(Pass pass, Span span, size_t parts)
{
    EACH_GROUP ("omp simd") {
        const double square = product(pass, pass.p.y, pass.p.y, i, parts);
        const double shrink = 1 / at_least(root_of(pass.p.mu, square), pass.number);
        EACH_PART (parts)
            AT(pass.p.g) = shrink * AT(pass.p.y);
    }
    return (Sums){0};
}
AS_JOB(shorten)

void penalty_limit_dual(const Penalty *penalty)
{
    Pass pass = {*penalty, 1};
    pass.p.y = penalty->g;
    pass.p.mu = 0;
    run(shorten_job, pass);
}

void penalty_reset_dual(const Penalty *penalty)
{
    run(shorten_job, (Pass){*penalty, 0});
}

/* g is the dual of a coefficient whose root √(μ² + |y|²) is μ/√(1 − g²), taking the part of g
 * along y. This gives that root, but none below y's own or more than `reach` above it. */
SPECIALISED double far_root(double mu, double square, double along, double reach)
{
    const double root = root_of(mu, square);
    const double slack = 1 - at_least(along, 0) * along / at_least(square, DBL_MIN);
    return at_most(at_least(mu / sqrt(at_least(slack, DBL_MIN)), root), root + reach);
}

/* M's least eigenvalue is D·(1 − t). Scaling 1 − t by the ratio of the two roots gives about the
 * secant between them. */
SPECIALISED Sums soften(Pass pass, Span span, size_t parts)
{
    EACH_GROUP ("omp simd") {
        const double square = product(pass, pass.p.y, pass.p.y, i, parts);
        const double along = product(pass, pass.p.g, pass.p.y, i, parts);
        const double root = root_of(pass.p.mu, square);
        const double far = far_root(pass.p.mu, square, along, pass.number);
        const double t =
            (along + sqrt(square * product(pass, pass.p.g, pass.p.g, i, parts))) / (2 * root);
        pass.p.boost[i] = 1 + (1 - root / far) * at_least(1 - t, 0) / at_least(t, 1e-8);
    }
    return (Sums){0};
}
AS_JOB(soften)

void penalty_soften(Penalty *penalty, double reach)
{
    if (reach > 0)
        run(soften_job, (Pass){*penalty, reach});
    else if (penalty->is_softened)
        vector_fill(penalty->groups, penalty->boost, 1);
    penalty->is_softened = reach > 0;
}

/* Compares M's least eigenvalue with that of a softened M after the whole step. `relaxation` is
 * the least curvature that counts. */
SPECIALISED Sums count_released(Pass pass, Span span, size_t parts)
{
    const double mu = pass.p.mu;
    double count = 0;
    EACH_GROUP ("omp simd reduction(+ : count)") {
        const double square = product(pass, pass.p.y, pass.p.y, i, parts);
        const double along = product(pass, pass.p.g, pass.p.y, i, parts);
        const double d = 1 / root_of(mu, square);
        const double growth = pass.p.boost[i] * d * product(pass, pass.p.y, pass.p.dy, i, parts);
        double next_square = 0;
        double next_along = 0;
        double overlap = 0;
        EACH_PART (parts) {
            const double y = AT(pass.p.y) + AT(pass.p.dy);
            next_square += y * y;
            overlap += y * AT(pass.p.y);
            next_along += y * d * (y - AT(pass.p.g) * growth);
        }
        const double t =
            d * (along + sqrt(square * product(pass, pass.p.g, pass.p.g, i, parts))) / 2;
        const double now = d * (1 - pass.p.boost[i] * t);
        const double next =
            (1 - at_most(next_along, sqrt(next_square)) / root_of(mu, next_square)) /
            far_root(mu, next_square, next_along, pass.number);
        /* Below the few ε, 1 − t is rounding. */
        const double most =
            at_least(pass.growth * next + 16 * DBL_EPSILON * d, pass.relaxation / pass.p.c);
        /* Turning by φ changes the force along y by about c·sin²φ, which B does not foresee. */
        const double sine2 = 1 - overlap * overlap / at_least(square * next_square, DBL_MIN);
        const double harmless =
            at_most(pass.number, 1 / d) * at_least(next, pass.relaxation / pass.p.c);
        const bool turns = parts > 1 && t * sine2 > harmless + 16 * DBL_EPSILON;
        count += now > most || turns ? 1 : 0;
    }
    return (Sums){count, 0};
}
AS_JOB(count_released)

double penalty_count_released(const Penalty *penalty, double reach, double growth, double least)
{
    return run(count_released_job, (Pass){*penalty, reach, least, growth}).first;
}

SPECIALISED Sums linearise(Pass pass, Span span, size_t parts)
{
    double sum = 0;
    EACH_GROUP ("omp simd reduction(+ : sum)") {
        const double square = product(pass, pass.p.y, pass.p.y, i, parts);
        const double root = root_of(pass.p.mu, square);
        const double d = pass.p.d[i] = 1 / root;
        EACH_PART (parts)
            AT(pass.p.dy) = pass.p.c * d * AT(pass.p.y);
        sum += square / (root + pass.p.mu);
    }
    return (Sums){sum, 0};
}
AS_JOB(linearise)

/* 1 − g·u is at least 1 − |u| ≥ (μD)²/2, which rounding alone would lose. Here `number` weighs
 * the block, and `relaxation` what `m` holds already. */
SPECIALISED void add_blocks(Pass pass, Span span, bool pairs)
{
    const Curvature m = pass.p.m;
    const size_t second = pass.p.groups;
    const bool adds = pass.relaxation > 0;
    EACH_GROUP ("omp simd") {
        const double d = pass.p.d[i];
        const double weight = pass.number * pass.p.c * d;
        const double least =
            pass.p.is_softened ? DBL_EPSILON * DBL_EPSILON : pass.p.mu * d * pass.p.mu * d / 2;
        const double g1 = pass.p.boost[i] * pass.p.g[i];
        const double u1 = d * pass.p.y[i];
        m.xx[i] = weight * at_least(1 - g1 * u1, least) + (adds ? m.xx[i] : 0);
        if (pairs) {
            const double g2 = pass.p.boost[i] * pass.p.g[second + i];
            const double u2 = d * pass.p.y[second + i];
            m.xy[i] = -weight * (g1 * u2 + g2 * u1) / 2 + (adds ? m.xy[i] : 0);
            m.yy[i] = weight * at_least(1 - g2 * u2, least) + (adds ? m.yy[i] : 0);
        }
    }
}

VECTORISED static Sums add_blocks_job(const void *context, Span span)
{
    const Pass *pass = context;
    if (pass->p.m.xy)
        add_blocks(*pass, span, true);
    else
        add_blocks(*pass, span, false);
    return (Sums){0};
}

static void average(const Penalty *penalty, const double *weights)
{
    const size_t size = penalty->dictionary->group_size;
    const size_t block = size == 2 ? 2 : 1;
    Pass pass = {*penalty};
    for (size_t part = 0; part < penalty->parts; part += block) {
        pass.number = weights[part / size] * (double)block / (double)size;
        if (pass.number == 0)
            continue;
        pass.p.y = penalty->y + part * penalty->groups;
        pass.p.g = penalty->g + part * penalty->groups;
        run(add_blocks_job, pass);
        pass.relaxation = 1;
    }
}

double penalty_linearise(const Penalty *penalty)
{
    const double sum = run(linearise_job, (Pass){*penalty}).first;
    if (penalty->stores_m)
        average(penalty, (const double[]){1});
    return sum;
}

void penalty_average(const Penalty *penalty, const double *weights)
{
    if (!penalty->stores_m)
        average(penalty, weights);
}

SPECIALISED Sums weigh(Pass pass, Span span, size_t parts)
{
    EACH_GROUP ("omp simd") {
        const double d = pass.p.d[i];
        const double half = d * pass.p.boost[i] / 2;
        const double of_g = half * product(pass, pass.p.y, pass.p.dy, i, parts);
        const double of_y = half * product(pass, pass.p.g, pass.p.dy, i, parts);
        /* The few ε keep M positive where its least eigenvalue is lost in rounding. */
        EACH_PART (parts)
            AT(pass.p.dy) =
                pass.p.c * d *
                ((1 + 4 * DBL_EPSILON) * AT(pass.p.dy) - of_g * AT(pass.p.g) - of_y * AT(pass.p.y));
    }
    return (Sums){0};
}
AS_JOB(weigh)

VECTORISED static Sums weigh_pairs_job(const void *context, Span span)
{
    const Penalty p = ((const Pass *)context)->p;
    EACH_GROUP ("omp simd") {
        const double first = p.dy[i];
        const double second = p.dy[p.groups + i];
        p.dy[i] = p.m.xx[i] * first + p.m.xy[i] * second;
        p.dy[p.groups + i] = p.m.xy[i] * first + p.m.yy[i] * second;
    }
    return (Sums){0};
}

void penalty_weigh(const Penalty *penalty)
{
    if (penalty->parts == 1)
        vector_multiply(penalty->map->team, penalty->groups, penalty->dy, penalty->dy,
                        penalty->m.xx);
    else
        run(penalty->stores_m ? weigh_pairs_job : weigh_job, (Pass){*penalty});
}

/* With unit vectors ĝ and ŷ, Mᵢ/Dᵢ = I − t·(ppᵀ − qqᵀ) for the orthogonal p = ĝ + ŷ and q = ĝ − ŷ,
 * so its root differs from I along those two alone. */
static Sums weigh_by_root_job(const void *context, Span span)
{
    const Pass pass = *(const Pass *)context;
    const size_t parts = pass.p.parts;
    for (size_t i = span.begin; i < span.end; i++) {
        const double y = sqrt(at_least(product(pass, pass.p.y, pass.p.y, i, parts), DBL_MIN));
        const double g = sqrt(at_least(product(pass, pass.p.g, pass.p.g, i, parts), DBL_MIN));
        const double d = 1 / root_of(pass.p.mu, y * y);
        const double t = d * pass.p.boost[i] * g * y / 4;
        const double cosine = product(pass, pass.p.g, pass.p.y, i, parts) / g / y;
        const double on_g = product(pass, pass.p.g, pass.p.dy, i, parts) / g;
        const double on_y = product(pass, pass.p.y, pass.p.dy, i, parts) / y;
        const double of_p = -t * (on_g + on_y) / (1 + sqrt(at_least(1 - 2 * t * (1 + cosine), 0)));
        const double of_q = t * (on_g - on_y) / (1 + sqrt(1 + 2 * t * (1 - cosine)));
        EACH_PART (parts)
            AT(pass.p.dy) = sqrt(pass.p.c * d) * (AT(pass.p.dy) + (of_p + of_q) * AT(pass.p.g) / g +
                                                  (of_p - of_q) * AT(pass.p.y) / y);
    }
    return (Sums){0};
}

void penalty_weigh_by_root(const Penalty *penalty)
{
    run(weigh_by_root_job, (Pass){*penalty});
}

SPECIALISED Sums along(Pass pass, Span span, size_t parts)
{
    const double alpha = pass.number;
    double change = 0;
    double slope = 0;
    EACH_GROUP ("omp simd reduction(+ : change, slope)") {
        double square = 0;
        double rise = 0;
        EACH_PART (parts) {
            const double z = AT(pass.p.y) + alpha * AT(pass.p.dy);
            square += z * z;
            rise += z * AT(pass.p.dy);
        }
        const double before = root_of(pass.p.mu, product(pass, pass.p.y, pass.p.y, i, parts));
        const double after = root_of(pass.p.mu, square);
        /* after − before would lose a small change in rounding. */
        change += (product(pass, pass.p.y, pass.p.dy, i, parts) + rise) / (after + before);
        slope += rise / after;
    }
    return (Sums){pass.p.c * alpha * change, pass.p.c * slope};
}
AS_JOB(along)

Sums penalty_along(const Penalty *penalty, double alpha)
{
    return run(along_job, (Pass){*penalty, alpha});
}

SPECIALISED Sums advance(Pass pass, Span span, size_t parts)
{
    EACH_GROUP ("omp simd") {
        const double d = 1 / root_of(pass.p.mu, product(pass, pass.p.y, pass.p.y, i, parts));
        const double growth = pass.p.boost[i] * d * product(pass, pass.p.y, pass.p.dy, i, parts);
        double square = 0;
        EACH_PART (parts) {
            const double g = d * (AT(pass.p.y) + AT(pass.p.dy) - AT(pass.p.g) * growth);
            AT(pass.p.g) = g;
            square += g * g;
        }
        const double shrink = 1 / at_least(sqrt(square), 1);
        EACH_PART (parts) {
            AT(pass.p.g) *= shrink;
            AT(pass.p.y) += pass.number * AT(pass.p.dy);
        }
    }
    return (Sums){0};
}
AS_JOB(advance)

void penalty_advance(const Penalty *penalty, double alpha)
{
    run(advance_job, (Pass){*penalty, alpha});
}

/* The proximal step shortens v to |v| − s·t, where t/√(1 + t²) + s·t = |v|. At the minimiser
 * t = |y|/μ, so one Newton step from there is enough, kept above a bound on the root. PDHG then
 * has the same minimiser as the other methods, at almost the cost of a plain projection. */
SPECIALISED Sums ascend(Pass pass, Span span, size_t parts)
{
    const double step = pass.number / pass.p.c;
    const double s = step * pass.p.mu;
    const double per_mu = 1 / pass.p.mu;
    const double linear_shrink = s / (1 + s);
    double sum = 0;
    double moved = 0;
    EACH_GROUP ("omp simd reduction(+ : sum, moved)") {
        double v2 = 0;
        double y2 = 0;
        EACH_PART (parts) {
            const double v = AT(pass.p.g) + step * (AT(pass.p.y) + 2 * AT(pass.p.dy));
            const double y = AT(pass.p.y) + pass.relaxation * AT(pass.p.dy);
            v2 += v * v;
            y2 += y * y;
        }
        const double v = at_least(sqrt(v2), 1e-150);
        const double t = per_mu * sqrt(y2);
        const double root = sqrt(1 + t * t);
        const double cube = s * root * (1 + t * t);
        const double cut =
            at_least(v * cube - s * t * t * t, at_least(linear_shrink * v, v - 1) * (1 + cube));
        const double shrink = 1 - cut / (v * (1 + cube));
        EACH_PART (parts) {
            const double g = shrink * (AT(pass.p.g) + step * (AT(pass.p.y) + 2 * AT(pass.p.dy)));
            moved += (g - AT(pass.p.g)) * (g - AT(pass.p.g));
            AT(pass.p.g) += pass.relaxation * (g - AT(pass.p.g));
            AT(pass.p.y) += pass.relaxation * AT(pass.p.dy);
        }
        sum += root - 1;
    }
    return (Sums){pass.p.mu * sum, moved};
}
AS_JOB(ascend)

Sums penalty_ascend(const Penalty *penalty, double sigma, double relaxation)
{
    return run(ascend_job, (Pass){*penalty, sigma, relaxation});
}
