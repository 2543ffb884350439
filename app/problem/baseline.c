#include "app/problem/baseline.h"

#include "app/problem/scan.h"
#include "app/problem/zero-filled.h"

enum {
    LEAST_NORM_ITERATIONS = 60
};

static double *least_norm(const Problem *problem, GError **error)
{
    return problem_invert(problem, LEAST_NORM_ITERATIONS, NULL, error);
}

/* The first that applies is taken, and the last applies to all. */
static const Baseline baselines[] = {
    {N_("Filtered back-projection"), problem_is_plain_scan, problem_filtered_back_projection},
    {N_("Zero-filled"), problem_is_complex_kspace, kspace_zero_filled},
    {N_("Naive estimate"), NULL, least_norm},
};

const Baseline *problem_baseline(const Problem *problem)
{
    const Baseline *baseline = baselines;
    while (baseline->applies && !baseline->applies(problem))
        baseline++;
    return baseline;
}
