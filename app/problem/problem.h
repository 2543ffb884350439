/* A reconstruction problem: the operator, the readings and, if known, the truth. It never changes
 * once shared, so any thread may hold and read one.
 *
 * x and the truth are stored plane after plane: one for each channel or, if complex, two with the
 * real part first. The readings are stored series after series: one for each channel or coil. */
#pragma once

#include "app/problem/picture-info.h"
#include "app/settings/warning.h"

typedef struct {
    PdncgOperatorSpec spec; /* its arrays belong to the problem */
    bool is_signal;         /* the shape is (width,), not (height, width) */
    bool reads_down;        /* in MRI, a readout is a column of k-space and not a row */
    double *b;              /* NULL in an original, which has only a truth */
    size_t m;               /* real numbers in b */
    double *weights;        /* or NULL; as pdncg_problem_set_weights takes them */
    size_t weight_count;    /* the readings of one series, or of all */
    double *truth;          /* or NULL */
    double *noisy; /* the truth with the noise that was measured, if simulated so; or NULL */
    double noise_deviation; /* of simulated noise on each number of b; or 0 */
    bool is_simulated;      /* b was made here, by this very operator */
    double sample_rate;     /* of a signal, in hertz; 0 if unknown */
    Spacing spacing;
    PictureInfo *picture; /* if the readings are a picture to be restored; otherwise NULL */
    GPtrArray *notices;   /* sentences: what was assumed or converted */
    GPtrArray *warnings;  /* Warning: what may have been read wrongly */
} Problem;

/* Fill it with arrays from g_malloc before sharing it. */
Problem *problem_new(const char *operator_name, size_t height, size_t width, bool is_signal);
/* A copy of all but the readings, their `rows` and weights, and a matrix or blocks. */
Problem *problem_derive(const Problem *base, GError **error);
/* A copy of all of a transform's problem. */
Problem *problem_copy(const Problem *base, GError **error);
Problem *problem_ref(Problem *problem);
void problem_unref(Problem *problem);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Problem, problem_unref)

/* The unknown. */

static inline size_t problem_pixels(const Problem *problem)
{
    return problem->spec.height * problem->spec.width;
}

static inline size_t problem_channels(const Problem *problem)
{
    return MAX(problem->spec.channels, 1);
}

static inline bool problem_is_complex(const Problem *problem)
{
    return problem->spec.is_complex;
}

static inline size_t problem_planes(const Problem *problem)
{
    return problem_channels(problem) * (problem_is_complex(problem) ? 2 : 1);
}

/* The length of x. */
static inline size_t problem_unknowns(const Problem *problem)
{
    return problem_planes(problem) * problem_pixels(problem);
}

/* The readings. */

/* How many series b holds. */
size_t problem_series(const Problem *problem);
/* The readings of one series. A complex one counts once. */
size_t problem_readings(const Problem *problem);
/* The real numbers in one reading: 1 or 2. */
size_t problem_reading_size(const Problem *problem);
/* The weight of a reading, counted through all series; 1 if there are no weights. */
double problem_weight(const Problem *problem, size_t reading);

/* The operator. */

PdncgDomain problem_domain(const Problem *problem);
/* The outputs of a transform, which `rows` counts: their grid and their number. */
PdncgShape problem_grid(const Problem *problem);
size_t problem_outputs(const Problem *problem);
/* The numbers stored for a kernel, a matrix or blocks. */
size_t problem_entries(const Problem *problem);
/* A·x, as long as b; free with g_free. */
double *problem_measure(const Problem *problem, const double *x, size_t *m, GError **error);
/* The weighted least-squares solution of least norm; free with g_free. */
double *problem_invert(const Problem *problem, int iterations, GCancellable *cancellable,
                       GError **error);
/* Fails unless the operator can be built and gives as many readings as there are. */
bool problem_check(const Problem *problem, GError **error);

/* A SHA-256 of the operator, the readings and the truth, in hexadecimal. */
char *problem_checksum(const Problem *problem);
/* "256×256", "256×256×3", "256×256 complex", or "32768 samples" */
char *problem_describe_shape(const Problem *problem);
/* "16384 readings (25%) of 256×256, by dct" */
char *problem_describe(const Problem *problem);

/* Fails unless the shape is within the limits. */
bool shape_check(size_t height, size_t width, GError **error);
