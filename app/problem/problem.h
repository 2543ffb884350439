/* A reconstruction problem: the operator, the readings and, if known, the truth. It never changes
 * once shared, so any thread may hold and read one. */
#pragma once

#include "app/base/error.h"

typedef struct {
    PdncgOperatorSpec spec; /* its arrays belong to the problem */
    bool is_signal;         /* the shape is (width,), not (height, width) */
    double *b;
    size_t m;           /* real numbers in b */
    double *truth;      /* or NULL */
    double *noisy;      /* the truth with the noise that was measured, if simulated; or NULL */
    double sample_rate; /* of a signal, in hertz; 0 if unknown */
    GPtrArray *notices; /* sentences: what was assumed or converted */
} Problem;

/* Fill it with arrays from g_malloc before sharing it. */
Problem *problem_new(const char *operator_name, size_t height, size_t width, bool is_signal);
/* A copy of all but the readings, their `rows`, and a matrix or blocks. */
Problem *problem_derive(const Problem *base);
Problem *problem_ref(Problem *problem);
void problem_unref(Problem *problem);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Problem, problem_unref)

static inline size_t problem_unknowns(const Problem *problem)
{
    return problem->spec.height * problem->spec.width;
}

/* A SHA-256 of the operator, the readings and the truth, in hexadecimal. */
char *problem_checksum(const Problem *problem);
/* "256×256", or "32768 samples" */
char *problem_describe_shape(const Problem *problem);
/* "16384 readings (25%) of 256×256, by dct" */
char *problem_describe(const Problem *problem);
PdncgDomain problem_domain(const Problem *problem);
/* The real numbers in one reading: 1 or 2. */
size_t problem_reading_size(const Problem *problem);
/* The numbers stored for a kernel, a matrix or blocks. */
size_t problem_entries(const Problem *problem);
/* A complex reading counts once. */
size_t problem_readings(const Problem *problem);
/* A·x, as long as b; free with g_free. */
double *problem_measure(const Problem *problem, const double *x, size_t *m, GError **error);
/* The least-squares solution of least norm; free with g_free. */
double *problem_invert(const Problem *problem, int iterations, GCancellable *cancellable,
                       GError **error);
/* Fails unless the operator can be built and gives as many readings as there are. */
bool problem_check(const Problem *problem, GError **error);

char *shape_describe(size_t height, size_t width, bool is_signal);
/* Fails unless the shape is within the limits. */
bool shape_check(size_t height, size_t width, GError **error);
