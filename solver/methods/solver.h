/* The solver's state, shared by the methods. */
#pragma once

#include "preconditioners/preconditioner.h"

/* How near the end a step is expected to be. */
typedef enum {
    STEP_PLAIN,
    STEP_SOFTENED, /* M takes the lower curvature wherever g foretells one */
    STEP_CHECKING  /* the same, with B probed and PCG carried on: it may end the solve */
} StepKind;

/* Where the solve is in its schedule, and what stopping.c has seen. */
typedef struct {
    size_t stage;
    int stage_steps;
    StepKind kind;     /* of the next step */
    bool is_probed;    /* B has been, and has hardly changed since */
    double response;   /* ‖B⁻¹ξ‖ for the probe's ξ, whose entries have variance 1 */
    double least_ritz; /* of N⁻¹B */
    double best_step;  /* ‖Δx‖/‖x‖ in this stage */
    int idle_steps;
} Progress;

typedef struct {
    double *data_gradient; /* Aᵀ(Ax − b) */
    double misfit;         /* ‖Ax − b‖² */
    double *checkpoint;    /* x at the last mark */
    double tau;
    double detail; /* total variation, over that of a usual photo */
    int steps;
    int round_start, round_length; /* of τ's present descent */
    double last_distance;
    int next_check;
} PdhgProgress;

enum {
    WARM_UP_MEMORY = 4
};

typedef struct {
    bool is_running;
    int batches;
    double moves[WARM_UP_MEMORY]; /* ‖Δx‖/‖x‖ of the last batches, in a ring */
} WarmUp;

typedef struct {
    /* Called once x and the first stage are set; or NULL. A failure marks the arena. */
    void (*begin)(PdncgSolver *solver);
    PdncgStatus (*step)(PdncgSolver *solver);
    bool has_dual;     /* otherwise g is held at D·y */
    bool has_schedule; /* and a preconditioner */
    int max_iterations;
} Method;

enum {
    MOST_STEP_RESIDUALS = 2 * PCG_MAX_ITERATIONS + 1
};

struct PdncgSolver {
    Arena arena;
    PdncgTeam *team;
    size_t n, m;
    Terms terms;
    PdncgScale scale;
    double mean_gain; /* of AᵀA on a constant picture, far above the bulk for 0/1 patterns */
    Cancel cancel;
    PdncgError error;

    PdncgSettings settings;
    const Method *method;
    PdncgStage stages[PDNCG_MAX_STAGES];

    double *x, *dx, *gradient;
    double *within_bounds;   /* x as the caller sees it; x itself if there are none */
    double *residual, *a_dx; /* Ax − b and AΔx */
    bool is_stale;           /* a first-order step has left the residual behind */
    double x_norm;
    double peak_norm;  /* since y was last computed from x; its rounding is in proportion */
    PdncgStage origin; /* the c and μ that (x, g) belong to; 0 where unknown */
    System system;
    Preconditioner preconditioner;
    Pcg *pcg;
    double pcg_residuals[MOST_STEP_RESIDUALS];
    int pcg_count;              /* in the step under way */
    bool has_given_up_inner_cg; /* in this solve, since a probe through it ran out of iterations */

    Progress progress;
    PdhgProgress pdhg;
    WarmUp warm_up;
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

/* solver.c: y, the residual and ‖x‖ from x itself, free of the rounding that updates gather. */
void solver_refresh(PdncgSolver *solver);
/* Shows the caller the present x, as belonging to that stage. */
void solver_publish(PdncgSolver *solver, size_t stage);

/* scale.c */
bool scale_measure(PdncgSolver *solver, PdncgError *error);

/* settings.c: checks `given`, and fills in the solver's settings, method and schedule. */
bool settings_resolve(PdncgSolver *solver, const PdncgSettings *given, bool warm,
                      PdncgError *error);

/* newton.c */
extern const Method pdncg_method, newton_method;
/* Forms B, N and ∇f at (x, g), with M softened for a move of `reach`. Returns f(x). */
double newton_linearise(PdncgSolver *solver, double reach);

/* direction.c: solves BΔx = −∇f by PCG. False if cancelled. */
bool direction_find(PdncgSolver *solver);

/* line-search.c */
typedef struct {
    double alpha;  /* 0 if no step decreases f */
    double change; /* in f */
} Step;

Step line_search(PdncgSolver *solver);
/* The slope of f along Δx at x + αΔx. Like the search, it needs Δy and AΔx. */
double line_slope_at(const PdncgSolver *solver, double alpha);

/* stopping.c: estimates the distance to the minimiser, and moves through the schedule. */
void stopping_begin_stage(PdncgSolver *solver, size_t stage);
/* The tolerance as a distance if the step is softened, and otherwise 0. */
double stopping_reach(const PdncgSolver *solver);
/* Whether one group alone can hold x far from the minimiser. */
bool stopping_hangs_on_one_group(const PdncgSolver *solver);
/* Whether more PCG iterations on a checking step could not change the verdict. */
bool stopping_is_decided(PdncgSolver *solver);
/* From Δx and Δy, before x moves: whether x has converged, and the kind of the next step. */
bool stopping_check(PdncgSolver *solver);
/* The last condition, once x has moved. It overwrites Δx. */
bool stopping_corners_rest(PdncgSolver *solver);
/* After a step that did not converge. */
PdncgStatus stopping_advance(PdncgSolver *solver, Step step);

/* pdhg.c */
extern const Method pdhg_method;
/* A failure marks the arena. */
void pdhg_begin(PdncgSolver *solver);
/* False if it failed. A step that `lands` is not relaxed, so its residual does not overshoot. */
bool pdhg_iterate(PdncgSolver *solver, bool lands);
/* Whether τ has begun a second descent, because x was still far behind g. */
bool pdhg_is_slow(const PdncgSolver *solver);
/* How far x has moved since the last call, or the beginning. */
double pdhg_mark(PdncgSolver *solver);

/* warm-up.c */
bool warm_up_suits(const PdncgSolver *solver);
void warm_up_begin(PdncgSolver *solver);
PdncgStatus warm_up_step(PdncgSolver *solver);
