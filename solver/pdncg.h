/* libpdncg: compressed-sensing reconstruction by primal-dual Newton conjugate gradients.
 *
 *     minimise  ½ Σⱼ wⱼ |(Ax − b)ⱼ|² + c · Σₜ κₜ Σᵢ (√(μ² + |yₜᵢ|²) − μ),
 *     where  yₜ = Wₜ*x  and  min ≤ x ≤ max
 *
 * x is one or more planes of reals on one grid, stored plane after plane: one for each channel,
 * or for a complex unknown two, the real part first. A group yₜᵢ gathers all planes at one place.
 *
 * The caller owns the loop: create an operator A, dictionaries W, a problem and a solver; start,
 * step, read the state, free. The library prints nothing and touches no file. Use an object, and
 * all that shares its team, from one thread at a time.
 *
 * Structs that the caller fills begin with `size`: set it to the struct's sizeof and leave the
 * other fields zero for their defaults. Later versions only add fields at the end, and a
 * struct that sets a field unknown to this version is refused.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef PDNCG_H
#define PDNCG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PDNCG_API __attribute__((visibility("default")))

#define PDNCG_VERSION_MAJOR 1
#define PDNCG_VERSION_MINOR 1
#define PDNCG_VERSION_MICRO 0
#define PDNCG_CHECK_VERSION(major, minor)                                                          \
    (PDNCG_VERSION_MAJOR > (major) ||                                                              \
     (PDNCG_VERSION_MAJOR == (major) && PDNCG_VERSION_MINOR >= (minor)))

/* The most unknowns in a plane, planes, penalties in a problem, and stages in a schedule. */
#define PDNCG_MAX_UNKNOWNS ((size_t)1 << 24)
#define PDNCG_MAX_PLANES 256
#define PDNCG_MAX_PENALTIES 8
#define PDNCG_MAX_STAGES 64

PDNCG_API const char *pdncg_version(void);

/* Errors. Every `error` argument may be NULL. */

typedef enum {
    PDNCG_OK,
    PDNCG_ERROR_ARGUMENT,
    PDNCG_ERROR_MEMORY,
    PDNCG_ERROR_NUMERIC,
    PDNCG_ERROR_CANCELLED,
    PDNCG_ERROR_CALLBACK, /* one of the caller's functions returned false */
} PdncgCode;

typedef struct {
    PdncgCode code;
    char message[252];
} PdncgError;

/* Threads. A NULL team means the calling thread alone. */

typedef struct PdncgTeam PdncgTeam;

/* `threads` counts the caller; 0 takes the processors available, up to 4. */
PDNCG_API PdncgTeam *pdncg_team_new(int threads, PdncgError *error);
PDNCG_API void pdncg_team_free(PdncgTeam *team);
PDNCG_API size_t pdncg_team_size(const PdncgTeam *team);

/* Operators: the measurement A. Pixels are numbered row by row; a signal has height 1. */

typedef struct PdncgOperator PdncgOperator;

/* What the numbers in `rows` refer to. */
typedef enum {
    PDNCG_DOMAIN_NONE, /* the operator takes no `rows` */
    PDNCG_DOMAIN_PIXELS,
    PDNCG_DOMAIN_COSINES,
    PDNCG_DOMAIN_FOURIER, /* each reading is two numbers: real part, imaginary part */
    PDNCG_DOMAIN_WALSH,
    PDNCG_DOMAIN_RAYS, /* view by view, one for each detector */
} PdncgDomain;

/* What `entries` holds. */
typedef enum {
    PDNCG_ENTRIES_NONE,
    PDNCG_ENTRIES_KERNEL,
    PDNCG_ENTRIES_MATRIX,
    PDNCG_ENTRIES_BLOCKS,
} PdncgEntries;

typedef struct {
    const char *name;
    const char *title;
    PdncgDomain domain;
    PdncgEntries entries;
    bool wraps_round; /* it treats opposite borders as neighbours */
} PdncgOperatorInfo;

/* The arrays are borrowed and must outlive the operator. */
typedef struct {
    size_t size;
    const char *name;
    size_t height, width;
    const int32_t *rows; /* the outputs that were read; NULL for all */
    size_t row_count;
    const int32_t *permutation; /* the transform sees z[i] = x[permutation[i]] */
    /* A kernel, a matrix or `block_count` blocks, each entry_rows × entry_columns, row by row. */
    size_t block_count, entry_rows, entry_columns;
    const double *entries;
    const int8_t *small_entries; /* in place of `entries`, for a matrix of 0/1 or ±1 patterns */
    /* With these, `entries` lists only the non-zeros of a matrix, as compressed rows. */
    const int64_t *row_starts;
    const int32_t *column_indices;
    /* With `fourier`: coils × height × width complex numbers, each as real and imaginary part. The
     * readings go coil by coil, and the unknown is complex. */
    const double *sensitivities;
    size_t coils;
    size_t channels; /* A acts on each alike, and the readings go channel by channel; 0 means 1 */
    /* The unknown is complex. Each reading is then two numbers: real part, imaginary part. */
    bool is_complex;
    /* Rows 2j and 2j + 1 of the matrix are the real and imaginary parts of one complex row. */
    bool has_complex_rows;
    bool reserved[6];
    /* With `radon`: a view at θ degrees sums along the lines of constant x·cos θ + y·sin θ, where x
     * runs right and y up from the picture's middle. Detectors are one pixel apart at the axis. */
    const double *angles;
    size_t views, detectors;
    double centre; /* the detector on which the axis falls, from 0 */
    /* Source to axis, source to a flat detector, and the detector's pitch, in any one unit; zeros
     * for a parallel beam. The source is in the direction (sin θ, −cos θ). */
    double fan[3];
} PdncgOperatorSpec;

typedef struct {
    size_t height, width;
} PdncgShape;

/* The caller's own operator. Both functions run on the thread that steps the solver. */
typedef struct {
    size_t size;
    size_t height, width, readings;
    void (*forward)(void *data, const double *x, double *readings);
    void (*adjoint)(void *data, const double *readings, double *x);
    void *data;
    /* In place of the two above. Returning false fails the step or the call that is under way. */
    bool (*try_forward)(void *data, const double *x, double *readings);
    bool (*try_adjoint)(void *data, const double *readings, double *x);
    /* These say what the planes of x are. The functions get all of them at once. */
    size_t channels;
    bool is_complex;
    bool reserved[7];
} PdncgCallbacks;

/* The built-in operators, from 0; NULL past the last, or for an unknown name. */
PDNCG_API const PdncgOperatorInfo *pdncg_operator_info(size_t index);
PDNCG_API const PdncgOperatorInfo *pdncg_operator_find(const char *name);
/* The grid of outputs that `rows` counts row by row. It is the unknown's own, unless the operator
 * leaves out a border. Empty if the spec gives no outputs. */
PDNCG_API PdncgShape pdncg_operator_grid(const PdncgOperatorSpec *spec);

PDNCG_API PdncgOperator *pdncg_operator_new(const PdncgOperatorSpec *spec, PdncgTeam *team,
                                            PdncgError *error);
PDNCG_API PdncgOperator *pdncg_operator_from_callbacks(const PdncgCallbacks *callbacks,
                                                       PdncgTeam *team, PdncgError *error);
PDNCG_API void pdncg_operator_free(PdncgOperator *op);
PDNCG_API size_t pdncg_operator_planes(const PdncgOperator *op);
/* The length of b, in real numbers. */
PDNCG_API size_t pdncg_operator_readings(const PdncgOperator *op);
PDNCG_API void pdncg_operator_forward(PdncgOperator *op, const double *x, double *readings);
PDNCG_API void pdncg_operator_adjoint(PdncgOperator *op, const double *readings, double *x);
/* The least-norm solution of Ax = b, or as near as `iterations` of CGLS come. */
PDNCG_API bool pdncg_least_norm(PdncgOperator *op, const double *b, int iterations, double *x,
                                PdncgError *error);

/* Dictionaries: the analysis W* of one plane. Coefficients are `groups` first parts, followed by
 * `groups` second parts, and so on up to the group size. */

typedef struct PdncgDictionary PdncgDictionary;

typedef struct {
    const char *name;
    const char *title;
    bool suits_images, suits_signals;
    bool is_variation;  /* differences of neighbours; every other dictionary has W W* = I */
    int default_levels; /* levels or scales; 0 where there is no such option */
    int redundancy;     /* roughly the coefficients for each unknown, at the default levels */
} PdncgDictionaryInfo;

typedef struct {
    size_t size;
    const char *name;
    size_t height, width;
    int levels;
} PdncgDictionarySpec;

/* The caller's own dictionary. Returning false fails the step or the call that is under way. */
typedef struct {
    size_t size;
    size_t height, width, groups, group_size;
    bool (*analyse)(void *data, const double *x, double *y);
    bool (*synthesise)(void *data, const double *y, double *x);
    void *data;
} PdncgAnalysis;

/* A rectangle of groups that belong together, row by row from `offset`. */
typedef struct {
    size_t offset, height, width;
} PdncgBand;

PDNCG_API const PdncgDictionaryInfo *pdncg_dictionary_info(size_t index);
PDNCG_API const PdncgDictionaryInfo *pdncg_dictionary_find(const char *name);

PDNCG_API PdncgDictionary *pdncg_dictionary_new(const PdncgDictionarySpec *spec, PdncgTeam *team,
                                                PdncgError *error);
PDNCG_API PdncgDictionary *pdncg_dictionary_from_callbacks(const PdncgAnalysis *analysis,
                                                           PdncgTeam *team, PdncgError *error);
PDNCG_API void pdncg_dictionary_free(PdncgDictionary *dictionary);
PDNCG_API size_t pdncg_dictionary_groups(const PdncgDictionary *dictionary);
PDNCG_API size_t pdncg_dictionary_group_size(const PdncgDictionary *dictionary);
/* NULL past the last band. */
PDNCG_API const PdncgBand *pdncg_dictionary_band(const PdncgDictionary *dictionary, size_t index);
PDNCG_API void pdncg_dictionary_analyse(PdncgDictionary *dictionary, const double *x, double *y);
PDNCG_API void pdncg_dictionary_synthesise(PdncgDictionary *dictionary, const double *y, double *x);

/* Problems: the terms to minimise. A solver takes what it needs, so the problem may be changed or
 * freed afterwards. Operators and dictionaries are borrowed, and must outlive the solver. */

typedef struct PdncgProblem PdncgProblem;

/* `b` is copied. */
PDNCG_API PdncgProblem *pdncg_problem_new(PdncgOperator *op, const double *b, PdncgError *error);
PDNCG_API void pdncg_problem_free(PdncgProblem *problem);
/* Adds a penalty on every plane. `kappa` is positive. */
PDNCG_API bool pdncg_problem_add_penalty(PdncgProblem *problem, PdncgDictionary *dictionary,
                                         double kappa, PdncgError *error);
/* Copies w ≥ 0: one for each reading, where a complex one counts once, or one for each reading of
 * a channel or a coil. */
PDNCG_API bool pdncg_problem_set_weights(PdncgProblem *problem, const double *weights, size_t count,
                                         PdncgError *error);
/* They hold exactly, on every plane. ±INFINITY leaves a side free. */
PDNCG_API bool pdncg_problem_set_bounds(PdncgProblem *problem, double min, double max,
                                        PdncgError *error);
/* With three channels, each pixel p becomes mean(p) + chroma·(p − mean(p)) before the penalties.
 * It is 2 until it is set, and other problems ignore it. Unless it is 1, the planes of g are those
 * of (R + G + B)/√3, (R − B)/√2 and (R − 2G + B)/√6. */
PDNCG_API bool pdncg_problem_set_chroma(PdncgProblem *problem, double chroma, PdncgError *error);
/* Also fits one unknown constant that was added to all readings, or to their real parts. */
PDNCG_API void pdncg_problem_set_offset(PdncgProblem *problem, bool fit);
/* Roughly the bytes that a solver for it needs. */
PDNCG_API double pdncg_problem_bytes(const PdncgProblem *problem);

/* The solver. */

typedef struct PdncgSolver PdncgSolver;

typedef enum {
    PDNCG_PROFILE_DEFAULT,
    PDNCG_PROFILE_PAPER,
} PdncgProfile;

typedef enum {
    PDNCG_METHOD_PDNCG,
    PDNCG_METHOD_NEWTON, /* primal-only Newton-CG */
    PDNCG_METHOD_PDHG,   /* first order; ignores the schedule */
} PdncgMethod;

typedef enum {
    PDNCG_CONTINUATION_AUTO, /* the profile's */
    PDNCG_CONTINUATION_PAPER,
    PDNCG_CONTINUATION_OFF,
    PDNCG_CONTINUATION_CUSTOM,
} PdncgContinuation;

typedef enum {
    PDNCG_PRECONDITIONER_AUTO,  /* the profile's */
    PDNCG_PRECONDITIONER_EXACT, /* for total variation and orthonormal bases */
    PDNCG_PRECONDITIONER_INNER_CG,
    PDNCG_PRECONDITIONER_NONE,
    PDNCG_PRECONDITIONER_FINEST_LEVEL, /* for the Haar frame: exact in its finest level */
    PDNCG_PRECONDITIONER_DEBLURRING,   /* for total variation, where (I + AᵀA/ρ)⁻¹ is cheap */
    PDNCG_PRECONDITIONER_DIAGONAL, /* for total variation: N has the diagonal of AᵀA besides ρ */
} PdncgPreconditioner;

/* First-order steps before Newton's. Those start at the final μ or, if x is still far from the
 * minimiser, go through the stages of a warm start. */
typedef enum {
    PDNCG_WARM_UP_OFF,
    PDNCG_WARM_UP_AUTO, /* where it pays, for pdNCG with the default profile and continuation */
    PDNCG_WARM_UP_ON,   /* for pdNCG with any settings; it replaces the schedule */
} PdncgWarmUp;

typedef struct {
    double c, mu;
    int steps; /* 0: until the steps are short */
    bool precondition;
} PdncgStage;

typedef struct {
    size_t size;
    double c, mu; /* exactly those of the objective; 0 for a default that follows the data */
    double rho;   /* in units of PdncgScale.gain */
    double tol;
    double eta;               /* PCG's relative residual */
    double tau1, tau2;        /* backtracking factor and sufficient decrease */
    double pdhg_step;         /* τ; 0 for one that adapts as the solve goes */
    const PdncgStage *stages; /* custom schedule; (c, μ) is appended unless it ends there */
    size_t stage_count;
    PdncgProfile profile;
    PdncgMethod method;
    PdncgContinuation continuation;
    PdncgPreconditioner preconditioner;
    int inner_iterations;
    int max_iterations;
    PdncgWarmUp warm_up;
    int reserved;
} PdncgSettings;

typedef enum {
    PDNCG_RUNNING,
    PDNCG_CONVERGED, /* within twice `tol` of the minimiser, in relative distance */
    PDNCG_LIMIT,
    PDNCG_STALLED,   /* rounding prevents further progress */
    PDNCG_CANCELLED, /* the step was dropped; the iterate is as before and stepping may go on */
    PDNCG_FAILED,    /* see pdncg_solver_error; the iterate is the last finite one */
} PdncgStatus;

/* What the data say about their own units. */
typedef struct {
    double range; /* of the unknowns */
    double gain;  /* the bulk eigenvalue of AᵀA: 1 for orthonormal rows */
    double fill;  /* the mean eigenvalue over the bulk one: about m/n */
    bool mean_is_measured;
} PdncgScale;

/* Owned by the solver and valid until its next call. */
typedef struct {
    PdncgStatus status;
    int iteration;
    size_t stage; /* of the last step */
    double c, mu; /* of that stage */
    bool preconditioned;
    const double *x, *g; /* g goes penalty by penalty, and within one plane by plane. A first-order
                            step may leave |gᵢ| over 1. */
    double objective;    /* at the stage's c and μ */
    double alpha;
    double relative_step;
    double gradient_norm;        /* before the step */
    int pcg_iterations;          /* in the last step */
    const double *pcg_residuals; /* relative; pcg_iterations + 1 values */
    long total_pcg_iterations;
    long transforms;     /* applications of W* and of W */
    size_t dual_count;   /* the length of g, which ends with the multipliers of any bounds */
    double offset;       /* the constant fitted to the readings: b ≈ Ax + offset */
    bool is_warm_up;     /* the last step was a batch of the warm-up's first-order steps */
    long warm_up_steps;  /* those first-order steps so far */
    int test_iterations; /* of `pcg_iterations`, those that only the stopping test needed */
} PdncgState;

PDNCG_API PdncgSolver *pdncg_solver_for(const PdncgProblem *problem, PdncgError *error);
/* The same for a problem of one penalty and nothing else. */
PDNCG_API PdncgSolver *pdncg_solver_new(PdncgOperator *op, PdncgDictionary *dictionary,
                                        const double *b, PdncgError *error);
PDNCG_API void pdncg_solver_free(PdncgSolver *solver);
/* Roughly the bytes that a solver and its dictionary need. */
PDNCG_API double pdncg_solver_bytes(const PdncgDictionarySpec *spec);
/* `cancelled` is polled during each step, on the stepping thread. */
PDNCG_API void pdncg_solver_set_cancel(PdncgSolver *solver, bool (*cancelled)(void *data),
                                       void *data);
/* Begins a solve from zero or, if `warm`, from the present (x, g). A warm start with the automatic
 * schedule skips the stages it does not need. Work space is kept between solves. */
PDNCG_API bool pdncg_solver_start(PdncgSolver *solver, const PdncgSettings *settings, bool warm,
                                  PdncgError *error);
/* Replaces (x, g), ready for a warm start. They belong to the given c and μ. A NULL `g` is D·y;
 * single precision is enough for it. A `c` of 0 says that they come from other readings. */
PDNCG_API void pdncg_solver_set_iterate(PdncgSolver *solver, const double *x, const float *g,
                                        double c, double mu);
PDNCG_API PdncgStatus pdncg_solver_step(PdncgSolver *solver);
PDNCG_API const PdncgState *pdncg_solver_state(const PdncgSolver *solver);
PDNCG_API const PdncgScale *pdncg_solver_scale(const PdncgSolver *solver);
/* The settings in force, with every default and the whole schedule filled in. */
PDNCG_API const PdncgSettings *pdncg_solver_settings(const PdncgSolver *solver);
/* The objective at the present x, with the final c and μ. Where not NULL, `penalty` gets its sum
 * without c, and `residual_norm` ‖Ax − b‖, with any weights and offset. */
PDNCG_API double pdncg_solver_objective(PdncgSolver *solver, double *penalty,
                                        double *residual_norm);
/* Why the last step of the solver, or of a search that drives it, gave PDNCG_FAILED. */
PDNCG_API const PdncgError *pdncg_solver_error(const PdncgSolver *solver);
PDNCG_API const char *pdncg_status_name(PdncgStatus status);

/* Spectra, in ascending order. */

#define PDNCG_MAX_COMPLETE_SPECTRUM 4096

/* The Ritz values that the last step's PCG gave for free: of N⁻¹B if it was preconditioned,
 * otherwise of B. Returns how many it wrote; none if the preconditioner was neither exactly N nor
 * absent, as it never quite is with bounds. */
PDNCG_API size_t pdncg_solver_step_ritz(PdncgSolver *solver, double *values, size_t capacity);
/* Up to `*count` Ritz values of B, or of the pencil (B, N), for the system that the next step
 * would solve. Sets `*count` to the number found. */
PDNCG_API bool pdncg_solver_ritz(PdncgSolver *solver, bool preconditioned, double *values,
                                 size_t *count, PdncgError *error);
/* The same, and in `shares` an estimate of the part of all eigenvalues that each value stands for.
 * The shares add up to 1. */
PDNCG_API bool pdncg_solver_density(PdncgSolver *solver, bool preconditioned, double *values,
                                    double *shares, size_t *count, PdncgError *error);
/* All n eigenvalues of the same matrices. */
PDNCG_API bool pdncg_solver_spectrum(PdncgSolver *solver, bool preconditioned, double *values,
                                     PdncgError *error);

/* Choosing c by generalised cross-validation. The search drives the solver and leaves it warm. */

typedef struct PdncgSearch PdncgSearch;

typedef struct {
    double c, score;
} PdncgTrial;

/* Of `settings`, only `mu` is used. */
PDNCG_API PdncgSearch *pdncg_search_new(PdncgSolver *solver, const PdncgSettings *settings,
                                        PdncgError *error);
/* Searches instead for the c whose minimiser has that `residual_norm`, to 1%. A trial's score is
 * then its residual norm. */
PDNCG_API PdncgSearch *pdncg_search_for_residual(PdncgSolver *solver, const PdncgSettings *settings,
                                                 double residual_norm, PdncgError *error);
PDNCG_API void pdncg_search_free(PdncgSearch *search);
/* Tries one more c. Returns PDNCG_RUNNING until the choice is made. */
PDNCG_API PdncgStatus pdncg_search_step(PdncgSearch *search);
/* The trials so far, by ascending c. */
PDNCG_API const PdncgTrial *pdncg_search_trials(const PdncgSearch *search, size_t *count);
PDNCG_API double pdncg_search_best(const PdncgSearch *search);

#ifdef __cplusplus
}
#endif

#endif
