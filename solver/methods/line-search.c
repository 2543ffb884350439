/* The step along Δx. It needs no transform, since y and the residual move linearly. */
#include "core/vector.h"
#include "methods/solver.h"

#include <math.h>

enum {
    SECANT_STEPS = 6,
    PAPER_BACKTRACKS = 10,
    MAX_BACKTRACKS = 70
};

typedef struct {
    const PdncgSolver *solver;
    double data_slope, data_curvature;
} Line;

typedef struct {
    double alpha, change, slope;
} Point;

static Line line_of(const PdncgSolver *solver)
{
    return (Line){solver, vector_dot(solver->team, solver->m, solver->residual, solver->a_dx),
                  vector_dot(solver->team, solver->m, solver->a_dx, solver->a_dx)};
}

static Point point_at(const Line *line, double alpha)
{
    const Sums penalty =
        terms_along(&line->solver->terms, line->solver->x, line->solver->dx, alpha);
    return (Point){alpha,
                   penalty.first + alpha * (line->data_slope + alpha * line->data_curvature / 2),
                   penalty.second + line->data_slope + alpha * line->data_curvature};
}

double line_slope_at(const PdncgSolver *solver, double alpha)
{
    const Line line = line_of(solver);
    return point_at(&line, alpha).slope;
}

/* f is convex, so its slope rises with α. This looks for where it is nearly zero. */
static Point near_minimum(const Line *line, Point low, Point point)
{
    const double flat = -0.1 * low.slope;
    Point high = point;
    for (int i = 0; i < SECANT_STEPS && high.slope > 0 && fabs(point.slope) > flat; i++) {
        const double share = fmin(0.9, fmax(0.1, low.slope / (low.slope - high.slope)));
        point = point_at(line, low.alpha + share * (high.alpha - low.alpha));
        *(point.slope < 0 ? &low : &high) = point;
    }
    return point;
}

Step line_search(PdncgSolver *solver)
{
    PdncgTeam *team = solver->team;
    const PdncgSettings *settings = &solver->settings;
    const Line line = line_of(solver);
    /* For a CG direction this is −ΔxᵀBΔx, the paper's measure of decrease. */
    const double slope = vector_dot(team, solver->n, solver->gradient, solver->dx);
    if (!(slope < 0))
        return (Step){0};
    Point point = point_at(&line, 1);
    if (settings->profile == PDNCG_PROFILE_DEFAULT)
        point = near_minimum(&line, (Point){0, 0, slope}, point);
    /* The paper takes the tenth backtrack even if f rises, and can then cycle. We halve on. */
    for (int backtracks = 0; !(point.change <= settings->tau2 * point.alpha * slope);
         backtracks++) {
        if (backtracks == MAX_BACKTRACKS)
            return (Step){0};
        point =
            point_at(&line, point.alpha * (backtracks < PAPER_BACKTRACKS ? settings->tau1 : 0.5));
    }
    return (Step){point.alpha, point.change};
}
