#include "app/problem/zero-filled.h"

#include "app/arrays/array.h"
#include "app/problem/mask.h"

bool problem_is_complex_kspace(const Problem *problem)
{
    return problem_domain(problem) == PDNCG_DOMAIN_FOURIER && problem_is_complex(problem) &&
           !problem->spec.permutation;
}

double *kspace_zero_filled(const Problem *problem, GError **error)
{
    PdncgError cause;
    PdncgOperator *op = pdncg_operator_new(&problem->spec, NULL, &cause);
    if (!op) {
        app_fail_from(error, &cause);
        return NULL;
    }
    double *x = g_new(double, problem_unknowns(problem));
    pdncg_operator_adjoint(op, problem->b, x);
    pdncg_operator_free(op);
    const size_t pixels = problem_pixels(problem);
    for (size_t i = 0; problem->spec.coils && i < pixels; i++) {
        double power = 0;
        for (size_t coil = 0; coil < problem->spec.coils; coil++) {
            const double *map = problem->spec.sensitivities + 2 * (coil * pixels + i);
            power += map[0] * map[0] + map[1] * map[1];
        }
        for (size_t plane = 0; power > 0 && plane < problem_planes(problem); plane++)
            x[plane * pixels + i] /= power;
    }
    return x;
}

/* Each row and column of a region without gaps begins once. An ellipse covers 79% of its box, and
 * whole numbers are now and then exactly zero. */
bool kspace_is_complete(const Problem *problem)
{
    const size_t height = problem->spec.height, width = problem->spec.width;
    if (problem_domain(problem) != PDNCG_DOMAIN_FOURIER || !problem->b ||
        10 * problem_readings(problem) < 6 * height * width)
        return false;
    g_autofree uint8_t *mask = problem_mask(problem);
    size_t beginnings = 0;
    for (size_t i = 0; i < height * width; i++)
        if (mask[i])
            beginnings += (i < width || !mask[i - width]) + (i % width == 0 || !mask[i - 1]);
    return beginnings <= height + width + height * width / 100;
}

void kspace_lend_truth(const Problem *whole, Problem *part)
{
    if (part->truth || !kspace_is_complete(whole) ||
        !(part->truth = kspace_zero_filled(whole, NULL)))
        return;
    notice(part->notices,
           whole->spec.coils
               ? _("The complete scan gives the truth, and the coil maps are its own.")
               : _("The complete scan gives the truth."));
}
