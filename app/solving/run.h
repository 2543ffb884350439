/* The record of one solve. It is counted by reference and used by one thread at a time. */
#pragma once

#include "app/problem/problem.h"
#include "app/settings/settings.h"
#include "app/settings/warning.h"

typedef struct {
    int iteration; /* from 1 */
    int stage;     /* from 0 */
    int pcg_iterations;
    bool preconditioned;
    double seconds; /* since the start, set-up included, pauses not */
    double c, mu, objective, alpha, relative_step, gradient_norm;
    double transforms;      /* applications of W* and W so far */
    double truth_error;     /* NAN without a truth */
    double reference_error; /* NAN without a reference */
} HistoryRow;

/* The numeric columns of a row, named as in the report. */
const char *history_column_name(size_t column); /* NULL past the last */
double history_get(const HistoryRow *row, size_t column);
void history_set(HistoryRow *row, size_t column, double value);

/* The state after one step. Immutable, so any thread may hold it. */
typedef struct {
    HistoryRow row;
    double *x;
    float *g;              /* or NULL */
    size_t dual_count;     /* the length of g */
    double *pcg_residuals; /* row.pcg_iterations + 1 values, or NULL */
    double *ritz; /* from the step's own PCG: of N⁻¹B if row.preconditioned, else of B */
    size_t ritz_count;
    size_t bytes;
} Iterate;

Iterate *iterate_new(void);
Iterate *iterate_ref(Iterate *iterate);
void iterate_unref(Iterate *iterate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Iterate, iterate_unref)

typedef struct {
    double psnr, ssim, relative_error; /* NAN without a truth */
    double peak;                       /* of PSNR and SSIM: 1, or the truth's range */
} Metrics;

typedef struct Run {
    char *name; /* the user's; may be NULL */
    bool pinned;
    Problem *problem;
    bool is_painted; /* its mask was edited, so the source and `asked` do not give its problem */
    Settings asked;  /* as given, automatic values included */
    Settings
        used; /* with the model, every number and the stages filled in; see run_exact_settings */
    PdncgScale scale;
    bool warm;
    Iterate *start; /* where it began, if not at zero */
    PdncgStatus status;
    bool reached;    /* it stopped at the error asked for */
    GArray *history; /* HistoryRow */
    GArray *trials;  /* PdncgTrial, by ascending c, if c was automatic */
    GPtrArray
        *iterates; /* Iterate, by iteration; whoever drives the engine decides which to keep */
    GPtrArray *warnings; /* Warning */
    /* Once finished: */
    double *x;
    struct Run *x_owner; /* in a copy, the run whose x it shares; otherwise NULL */
    double objective, seconds;
    double residual_norm, penalty; /* ‖Ax − b‖ and Σφ(yᵢ): a point of the L-curve */
    double offset;                 /* fitted to the readings: b ≈ Ax + offset */
    long pcg_iterations;
    Metrics metrics;
} Run;

Run *run_new(Problem *problem, const Settings *asked);
/* A copy of everything but `name`, `pinned`, `iterates` and `x`, for another thread. */
Run *run_snapshot(const Run *run);
Run *run_ref(Run *run);
void run_unref(Run *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Run, run_unref)

/* converged, reached, limit, stalled, cancelled, failed or running */
const char *run_status_name(const Run *run);
/* `asked`, with the model and c that were used: solving with these repeats the run with no search.
 */
Settings run_exact_settings(const Run *run);
