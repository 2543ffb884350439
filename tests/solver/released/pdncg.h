/* libpdncg: compressed-sensing reconstruction by primal-dual Newton conjugate gradients.
 *
 *     minimise  c · Σᵢ (√(μ² + |yᵢ|²) − μ) + ½‖Ax − b‖²,    y = W*x,  x real
 *
 * The caller owns the loop: create an operator A, a dictionary W and a solver; start, step, read
 * the state, free. The library prints nothing and touches no file. Use an object, and all that
 * shares its team, from one thread at a time.
 *
 * Structs that the caller fills begin with `size`: set it to the struct's sizeof and leave the
 * other fields zero for their defaults. Later versions only add fields at the end.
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

/* The most unknowns in a problem, and the most stages in a schedule. */
#define PDNCG_MAX_UNKNOWNS ((size_t)1 << 24)
#define PDNCG_MAX_STAGES 64

PDNCG_API const char *pdncg_version(void);

/* Errors. Every `error` argument may be NULL. */

typedef enum {
    PDNCG_OK,
    PDNCG_ERROR_ARGUMENT,
    PDNCG_ERROR_MEMORY,
    PDNCG_ERROR_NUMERIC,
    PDNCG_ERROR_CANCELLED,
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
} PdncgOperatorSpec;

/* The caller's own operator. Both functions run on the thread that steps the solver. */
typedef struct {
    size_t size;
    size_t height, width, readings;
    void (*forward)(void *data, const double *x, double *readings);
    void (*adjoint)(void *data, const double *readings, double *x);
    void *data;
} PdncgCallbacks;

/* The built-in operators, from 0; NULL past the last, or for an unknown name. */
PDNCG_API const PdncgOperatorInfo *pdncg_operator_info(size_t index);
PDNCG_API const PdncgOperatorInfo *pdncg_operator_find(const char *name);

PDNCG_API PdncgOperator *pdncg_operator_new(const PdncgOperatorSpec *spec, PdncgTeam *team,
                                            PdncgError *error);
PDNCG_API PdncgOperator *pdncg_operator_from_callbacks(const PdncgCallbacks *callbacks,
                                                       PdncgTeam *team, PdncgError *error);
PDNCG_API void pdncg_operator_free(PdncgOperator *op);
/* The length of b, in real numbers. */
PDNCG_API size_t pdncg_operator_readings(const PdncgOperator *op);
PDNCG_API void pdncg_operator_forward(PdncgOperator *op, const double *x, double *readings);
PDNCG_API void pdncg_operator_adjoint(PdncgOperator *op, const double *readings, double *x);
/* The least-norm solution of Ax = b, or as near as `iterations` of CGLS come. */
PDNCG_API bool pdncg_least_norm(PdncgOperator *op, const double *b, int iterations, double *x,
                                PdncgError *error);

/* Dictionaries: the analysis W*. Coefficients are `groups` numbers, or for pairs `groups` first
 * parts followed by `groups` second parts. */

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

/* A rectangle of groups that belong together, row by row from `offset`. */
typedef struct {
    size_t offset, height, width;
} PdncgBand;

PDNCG_API const PdncgDictionaryInfo *pdncg_dictionary_info(size_t index);
PDNCG_API const PdncgDictionaryInfo *pdncg_dictionary_find(const char *name);

PDNCG_API PdncgDictionary *pdncg_dictionary_new(const PdncgDictionarySpec *spec, PdncgTeam *team,
                                                PdncgError *error);
PDNCG_API void pdncg_dictionary_free(PdncgDictionary *dictionary);
PDNCG_API size_t pdncg_dictionary_groups(const PdncgDictionary *dictionary);
/* 1, or 2 for pairs. */
PDNCG_API size_t pdncg_dictionary_group_size(const PdncgDictionary *dictionary);
/* NULL past the last band. */
PDNCG_API const PdncgBand *pdncg_dictionary_band(const PdncgDictionary *dictionary, size_t index);
PDNCG_API void pdncg_dictionary_analyse(PdncgDictionary *dictionary, const double *x, double *y);
PDNCG_API void pdncg_dictionary_synthesise(PdncgDictionary *dictionary, const double *y, double *x);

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
    PDNCG_PRECONDITIONER_DEBLURRING,   /* for total variation with `blur`: N, and the blur too */
} PdncgPreconditioner;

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
    double eta;        /* PCG's relative residual */
    double tau1, tau2; /* backtracking factor and sufficient decrease */
    double pdhg_step;
    const PdncgStage *stages; /* custom schedule; (c, μ) is appended unless it ends there */
    size_t stage_count;
    PdncgProfile profile;
    PdncgMethod method;
    PdncgContinuation continuation;
    PdncgPreconditioner preconditioner;
    int inner_iterations;
    int max_iterations;
} PdncgSettings;

typedef enum {
    PDNCG_RUNNING,
    PDNCG_CONVERGED, /* within twice `tol` of the minimiser, in relative distance */
    PDNCG_LIMIT,
    PDNCG_STALLED,   /* rounding prevents further progress */
    PDNCG_CANCELLED, /* the step was dropped; the iterate is as before and stepping may go on */
    PDNCG_FAILED,    /* the numbers overflowed; the iterate is the last finite one */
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
    const double *x, *g;
    double objective; /* at the stage's c and μ */
    double alpha;
    double relative_step;
    double gradient_norm;        /* before the step */
    int pcg_iterations;          /* in the last step */
    const double *pcg_residuals; /* relative; pcg_iterations + 1 values */
    long total_pcg_iterations;
    long transforms; /* applications of W* and of W */
} PdncgState;

/* `op` and `dictionary` are borrowed; `b` is copied. */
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
 * without c, and `residual_norm` ‖Ax − b‖. */
PDNCG_API double pdncg_solver_objective(PdncgSolver *solver, double *penalty,
                                        double *residual_norm);
PDNCG_API const char *pdncg_status_name(PdncgStatus status);

/* Spectra, in ascending order. */

#define PDNCG_MAX_COMPLETE_SPECTRUM 4096

/* The Ritz values that the last step's PCG gave for free: of N⁻¹B if it was preconditioned,
 * otherwise of B. Returns how many it wrote; none if the preconditioner was not exactly N. */
PDNCG_API size_t pdncg_solver_step_ritz(PdncgSolver *solver, double *values, size_t capacity);
/* Up to `*count` Ritz values of B, or of the pencil (B, N), for the system that the next step
 * would solve. Sets `*count` to the number found. */
PDNCG_API bool pdncg_solver_ritz(PdncgSolver *solver, bool preconditioned, double *values,
                                 size_t *count, PdncgError *error);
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
