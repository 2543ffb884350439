/* Small random problems for the library's tests. */
#pragma once

#include "pdncg.h"

#include <glib.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PdncgTeam, pdncg_team_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PdncgOperator, pdncg_operator_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PdncgDictionary, pdncg_dictionary_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PdncgProblem, pdncg_problem_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PdncgSolver, pdncg_solver_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PdncgSearch, pdncg_search_free)

double *random_vector(GRand *rand, size_t n);
int32_t *random_permutation(GRand *rand, size_t n);
double log_uniform(GRand *rand, double least, double most);
size_t operator_count(void);
double dot(size_t n, const double *a, const double *b);
/* ‖a − b‖/‖b‖, or ‖a‖ if b is zero. */
double distance(size_t n, const double *a, const double *b);

typedef struct {
    const char *operator_name, *model;
    size_t height, width; /* rounded down to powers of two for Walsh */
    double ratio;         /* 0 for a half */
    double scale;         /* of the scene; 0 for 1 */
    double noise;         /* on the pixels, relative to the scale */
    bool scramble, drop_mean;
    guint32 seed;
    PdncgTeam *team;
    size_t channels, coils;
    bool is_complex, is_weighted, fits_offset;
    bool is_bounded; /* so that both sides press */
    const char *second_model;
    double kappa, chroma; /* 0 for 1 */
} Recipe;

/* A scene of rectangles on a slope, measured as the recipe says. */
typedef struct {
    PdncgOperatorSpec spec;
    Recipe recipe;
    size_t n, m, pixels, planes;
    size_t reading_size;
    PdncgOperator *op;
    PdncgDictionary *dictionaries[2]; /* the second may be NULL */
    PdncgSolver *solver;
    double *truth, *b;
    double *weights; /* for each number in b */
    double min, max;
} Trial;

Trial *trial_new(Recipe recipe);
void trial_free(Trial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trial, trial_free)

/* Fills in `size`, starts and returns the state. */
const PdncgState *trial_start(Trial *trial, PdncgSettings settings, bool warm);
/* The same, and steps to the end. */
const PdncgState *trial_solve(Trial *trial, PdncgSettings settings, bool warm);
double *trial_copy_x(const Trial *trial);
/* The coefficients of penalty `t`, from the definition: part p of group i is at p·groups + i. */
double *trial_analyse(const Trial *trial, size_t t, const double *x, size_t *count);
/* √w·(Ax − b), less the best offset if one is fitted. `b` may be NULL for zeros. */
double *trial_residual(const Trial *trial, const double *x, const double *b);
/* The objective and, if asked, its gradient, straight from their definitions. */
double trial_objective(const Trial *trial, const double *x, double c, double mu, double *gradient);

/* Adds `test` as PREFIX/NAME, with the name as its data. */
void add_named_test(const char *prefix, const char *name, GTestDataFunc test);
