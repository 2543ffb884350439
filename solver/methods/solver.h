/* The solver's state, shared by the methods. */
#pragma once

#include "methods/penalty.h"
#include "preconditioners/preconditioner.h"

/* Where the solve is in its schedule, and what stopping.c has seen. */
typedef struct {
    size_t stage;
    int stage_steps;
    double last_steps[2]; /* ‖Δx‖/‖x‖ of the two steps before, in this stage */
    double least_ritz;    /* of N⁻¹B in this stage */
    double best_step;
    int idle_steps;
} Progress;

typedef struct {
    double *checkpoint; /* x at the last check */
    double last_distance;
    int next_check;
} PdhgProgress;

struct PdncgSolver {
    Arena arena;
    PdncgTeam *team;
    PdncgOperator *op;
    size_t n, m;
    double *b;
    PdncgScale scale;
    Cancel cancel;

    PdncgSettings settings;
    PdncgStage stages[PDNCG_MAX_STAGES];

    double *x, *dx, *gradient;
    double *residual, *a_dx; /* Ax − b and AΔx */
    double x_norm;
    double peak_norm; /* since y was last computed from x; its rounding is in proportion */
    Penalty penalty;
    PdncgStage origin; /* the c and μ that (x, g) belong to; 0 where unknown */
    System system;
    Preconditioner preconditioner;
    Pcg *pcg;
    double pcg_residuals[PCG_MAX_ITERATIONS + 1];

    Progress progress;
    PdhgProgress pdhg;
    PdncgState state;
};

static inline const PdncgStage *solver_stage(const PdncgSolver *solver)
{
    return &solver->stages[solver->progress.stage];
}

static inline bool solver_in_last_stage(const PdncgSolver *solver)
{
    return solver->progress.stage + 1 == solver->settings.stage_count;
}

/* scale.c */
bool scale_measure(PdncgSolver *solver, PdncgError *error);

/* settings.c: checks `given`, and fills in the solver's settings and schedule. */
bool settings_resolve(PdncgSolver *solver, const PdncgSettings *given, bool warm,
                      PdncgError *error);

/* newton.c */
PdncgStatus newton_step(PdncgSolver *solver);
/* Forms B, N and ∇f at (x, g). Returns f(x). */
double newton_linearise(PdncgSolver *solver);

/* direction.c: solves BΔx = −∇f by PCG. False if cancelled. */
bool direction_find(PdncgSolver *solver);
/* A bound on ‖Δx − the exact Newton step‖. */
double direction_error(const PdncgSolver *solver);

/* line-search.c */
typedef struct {
    double alpha;  /* 0 if no step decreases f */
    double change; /* in f */
} Step;

Step line_search(PdncgSolver *solver);

/* stopping.c: judges the step just taken, and moves through the schedule. */
void stopping_begin_stage(PdncgSolver *solver, size_t stage);
/* Whether the steps so far, and PCG's present Δx, suggest convergence. */
bool stopping_is_near(const PdncgSolver *solver);
PdncgStatus stopping_judge(PdncgSolver *solver, Step step);

/* pdhg.c */
void pdhg_begin(PdncgSolver *solver);
PdncgStatus pdhg_step(PdncgSolver *solver);
