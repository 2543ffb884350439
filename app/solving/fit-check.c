#include "app/solving/fit-check.h"

#include "app/restore/picture-problem.h"
#include "app/restore/weight.h"
#include "app/solving/readings.h"
#include "app/solving/response.h"
#include "app/solving/seam.h"

#include <math.h>

enum {
    FEWEST_READINGS = 32,
    DRIFT_COSINES = 6
};

/* Chance gives such a score less than once in 100,000 tests. With very many readings any flaw is
 * certain, so it must also explain a hundredth of the residual's energy. */
static const double LEAST_SCORE = 5, LEAST_CORRELATION = 0.1;

/* The residual over the noise, and its correlation between neighbours. With the right PSF or
 * geometry, none of the pictures and scans that were tried passed both. */
static const double MOST_MISFIT = 1.5, SMOOTH = 0.5;

/* Of the sum of a lensless scene's magnitudes. A real one that needs the bound has 0.09. */
static const double MOST_NEGATIVE = 0.05;

struct FitCheck {
    const Problem *problem;
    PdncgOperator *op;
    Response *response; /* measured when it is first needed */
    bool has_seam;
    double expected_misfit; /* negative until it is needed */
};

void fit_check_model(Run *run)
{
    const Model model = model_of(run->used.model);
    bool is_variation = true, suits_images = true;
    for (size_t i = 0; i < model.count; i++) {
        const PdncgDictionaryInfo *info = pdncg_dictionary_find(model.penalties[i].name);
        is_variation &= info->is_variation;
        suits_images &= info->suits_images;
    }
    if (!run->scale.mean_is_measured && is_variation && !settings_have_bounds(&run->used))
        warnings_add(run->warnings,
                     _("The readings do not measure the mean brightness, and total variation "
                       "cannot recover it, so this is the solution of zero mean."));
    else if (!run->scale.mean_is_measured)
        warnings_add(run->warnings, _("The readings do not measure the mean brightness, so the "
                                      "model alone decides it."));
    if (!run->problem->is_signal && !suits_images)
        warnings_add(run->warnings, _("This model is made for signals, so it takes the picture as "
                                      "one long row."));
}

FitCheck *fit_check_new(const Problem *problem, PdncgOperator *op)
{
    FitCheck *check = g_new(FitCheck, 1);
    *check = (FitCheck){problem, op, .expected_misfit = -1};
    return check;
}

void fit_check_free(FitCheck *check)
{
    g_clear_pointer(&check->response, response_free);
    g_free(check);
}

static bool convinces(Evidence evidence)
{
    return evidence.score > LEAST_SCORE && fabs(evidence.correlation) > LEAST_CORRELATION;
}

/* Less what a constant picture explains. NULL if it is only rounding. */
static double *residual_of(const FitCheck *check, const Run *run)
{
    const Problem *problem = check->problem;
    g_autofree double *values = g_new(double, problem->m);
    pdncg_operator_forward(check->op, run->x, values);
    for (size_t i = 0; i < problem->m; i++)
        values[i] -= problem->b[i];
    g_autofree double *residual = readings_weighted(problem, values);
    g_autofree double *b = readings_weighted(problem, problem->b);
    readings_project_out(problem, residual, check->response->flat);
    return readings_norm(problem, residual) > 1e-10 * readings_norm(problem, b)
               ? g_steal_pointer(&residual)
               : NULL;
}

typedef struct {
    double least, most;
} Range;

/* `skipped` may be NULL. */
static Range range_of(size_t count, const double *x, const bool *skipped)
{
    Range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++)
        if (!skipped || !skipped[i])
            range = (Range){MIN(range.least, x[i]), MAX(range.most, x[i])};
    return range;
}

/* The operator names the pixel beforehand, so chance rarely makes it the extreme one. */
static bool stands_out(const Spot *spot, size_t pixels, const double *picture, double least_range)
{
    const Range rest = range_of(pixels, picture, spot->pixels);
    const double value = picture[spot->strongest];
    const double margin = 0.5 * fmax(rest.most - rest.least, least_range);
    return value > rest.most + margin || value < rest.least - margin;
}

static bool is_in_result(const Spot *spot, const Run *run)
{
    return spot->pixels &&
           stands_out(spot, problem_pixels(run->problem), run->x, 0.01 * run->scale.range);
}

/* Whether a fault that the residual shows may be only a point of the scene, left there by a large
 * c. It may if the fault looks like a spot, and Aᵀr has others like it. */
static bool may_be_the_scene(const FitCheck *check, const Spot *spot, const double *residual)
{
    const Problem *problem = check->problem;
    if (!spot->pixels)
        return false;
    g_autofree double *readings = g_new0(double, problem->m);
    g_autofree double *picture = g_new(double, problem_unknowns(problem));
    const size_t size = problem_reading_size(problem);
    for (size_t i = 0; i < readings_count(problem); i++)
        readings[i * size] = residual[i] * sqrt(problem_weight(problem, i));
    pdncg_operator_adjoint(check->op, readings, picture);
    return !stands_out(spot, problem_pixels(problem), picture, 0);
}

/* The picture's mean absorbs what it can of an offset, so the test is for the part that is left. */
static bool has_offset(const FitCheck *check, const Run *run, const double *residual)
{
    const Response *response = check->response;
    if (is_in_result(&response->offset_spot, run))
        return true;
    return response->offset && residual &&
           convinces(readings_evidence(readings_count(run->problem), residual, response->offset)) &&
           !may_be_the_scene(check, &response->offset_spot, residual);
}

/* Against the slowest cosines in the order of the readings. */
static bool follows_a_cosine(const Problem *problem, const double *residual)
{
    const size_t count = readings_count(problem), length = problem_readings(problem);
    g_autofree double *storage = g_new0(double, 3 * count);
    double *first = storage, *now = storage + count, *before = storage + 2 * count;
    for (size_t i = 0; i < count; i++) {
        first[i] = i < length ? cos(G_PI * ((double)i + 0.5) / (double)length) : first[i - length];
        now[i] = first[i];
        before[i] = 1;
    }
    for (int k = 1; k <= DRIFT_COSINES; k++) {
        if (convinces(readings_evidence(count, residual, now)))
            return true;
        for (size_t i = 0; i < count; i++) {
            const double next = 2 * first[i] * now[i] - before[i];
            before[i] = now[i];
            now[i] = next;
        }
    }
    return false;
}

static bool has_drift(const FitCheck *check, const Run *run, const double *residual)
{
    const Spot *spot = &check->response->drift_spot;
    return is_in_result(spot, run) ||
           (follows_a_cosine(check->problem, residual) && !may_be_the_scene(check, spot, residual));
}

/* A large c leaves part of the picture in the residual. So each test is made only where no picture
 * could give what it looks for. */
static void check_order(const FitCheck *check, Run *run, double *residual)
{
    const Response *response = check->response;
    response_remove_constants(response, check->problem, residual);
    if (!response->follows_place && has_drift(check, run, residual))
        warnings_add(run->warnings,
                     _("The readings seem to drift, as when the light or the detector "
                       "changes during a recording. Take the trend out, or record each pattern "
                       "with its complement and give --pairs."));
    else if (response->is_incoherent &&
             convinces(readings_serial_evidence(check->problem, residual)))
        warnings_add(run->warnings,
                     _("The residuals of neighbouring readings go together, as when the light "
                       "flickers or the detector lags. Record more slowly, or record each pattern "
                       "with its complement and give --pairs."));
}

/* A result can be sharper than its readings, but what is measured is seen at least as well as white
 * noise would be. Steps between neighbours far above that are noise that A hardly sees. */
static bool is_amplified(const Response *response, const Run *run)
{
    const size_t n = problem_unknowns(run->problem);
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (size_t i = 1; i < n; i++)
        squares += (run->x[i] - run->x[i - 1]) * (run->x[i] - run->x[i - 1]);
    const double spread = sqrt(squares / (2 * (double)n));
    return spread > 3 * response->white_spread && spread > 0.1 * run->scale.range;
}

/* A point of light is rightly far above its blurred readings, so only the dark side counts. */
static bool is_far_below_zero(const Response *response, const Run *run)
{
    const size_t n = problem_unknowns(run->problem);
    size_t below = 0;
    /* The offset in the picture's units. */
    double gain = 0;
    for (size_t i = 0; run->offset != 0 && i < readings_count(run->problem); i++)
        gain = fmax(gain, response->flat[i]);
    const double level = gain > 0 ? run->offset / gain : 0;
    for (size_t i = 0; response->brightest > 0 && i < n; i++)
        below += run->x[i] + level < -0.5 * response->brightest;
    return 100 * below > n;
}

/* A lensless picture says too little of its scene, unless light is known not to be negative. */
static bool needs_bound(const Run *run)
{
    const Problem *problem = run->problem;
    if (!problem->picture || !picture_is_lensless(problem) || problem_is_complex(problem) ||
        run->asked.min >= 0 || run->asked.max <= 0)
        return false;
    double negative = 0, all = 0;
    for (size_t i = 0; i < problem_unknowns(problem); i++) {
        negative += fmax(-run->x[i], 0);
        all += fabs(run->x[i]);
    }

    return negative > MOST_NEGATIVE * all;
}

static void check_range(const Response *response, Run *run)
{
    const bool is_wild = is_amplified(response, run) || is_far_below_zero(response, run);
    const bool is_c_given = run->asked.c > 0 || run->asked.residual > 0;
    if (!(is_wild && is_c_given) && needs_bound(run)) {
        warning_advise_settings(
            warnings_add(run->warnings,
                         _("Much of this scene is negative, which light is not. A PSF as wide as "
                           "the picture, as in a lensless camera, needs --min 0.")),
            _("Keep Above Zero"), "min=0");
        return;
    }
    if (!is_wild)
        return;
    const Range range = range_of(problem_unknowns(run->problem), run->x, NULL);
    const NumberText least = number_text(range.least, 3), most = number_text(range.most, 3);
    if (is_c_given) {
        Warning *warning = warnings_add(
            run->warnings,
            _("The result runs from %s to %s, far outside what the readings allow, so noise or an "
              "error in the operator has been amplified. Try a larger c, or --c auto."),
            least.text, most.text);
        warning_advise_settings(warning, _("Choose c"), "c=auto residual=none");
        return;
    }
    /* A bound would only hide it. */
    warnings_add(
        run->warnings,
        run->problem->picture
            ? _("The result runs from %s to %s, far outside what the picture allows, so the PSF is "
                "probably wrong: too large, or turned another way.")
            : _("The result runs from %s to %s, far outside what the readings allow, so the model "
                "or the operator does not suit them. Check both, or try a larger --c."),
        least.text, most.text);
}

/* A sparse scene is as rough, but its values are far from normal. */
static bool looks_like_noise(const double *x, size_t count)
{
    double mean = 0, squares = 0, fourths = 0, steps = 0;
    for (size_t i = 0; i < count; i++)
        mean += x[i] / (double)count;
    for (size_t i = 1; i < count; i++) {
        const double square = (x[i] - mean) * (x[i] - mean);
        squares += square;
        fourths += square * square;
        steps += (x[i] - x[i - 1]) * (x[i] - x[i - 1]);
    }
    return steps > 1.4 * squares && fourths * (double)count < 4.5 * squares * squares;
}

/* Readings of other patterns give noise, or nothing at all once c is chosen. */
static void check_belonging(const FitCheck *check, Run *run, const double *residual)
{
    const Problem *problem = check->problem;
    if (problem->is_signal || problem_planes(problem) > 1 ||
        (problem_domain(problem) != PDNCG_DOMAIN_NONE &&
         problem_domain(problem) != PDNCG_DOMAIN_WALSH))
        return;
    g_autofree double *b = readings_weighted(problem, problem->b);
    readings_project_out(problem, b, check->response->flat);
    const bool explains_nothing =
        run->asked.c == 0 && run->asked.residual == 0 &&
        readings_norm(problem, residual) > 0.9 * readings_norm(problem, b);
    if (explains_nothing || looks_like_noise(run->x, problem_pixels(problem)))
        warnings_add(run->warnings, _("The readings show only noise through these patterns. Check "
                                      "that the two belong together, and are in the same order."));
}

/* A bound or an offset takes a fault's symptom out of the picture even where it is the wrong
 * remedy. The fault then stays in the residual: far above the noise, and smooth as noise is not. A
 * large c does the same. */
static void check_remedies(FitCheck *check, Run *run, const double *residual)
{
    const Problem *problem = check->problem;
    if (!run->used.fits_offset && !settings_have_bounds(&run->used))
        return;
    if (check->expected_misfit < 0)
        check->expected_misfit = expected_misfit(problem);
    const double times = readings_norm(problem, residual) / sqrt((double)readings_count(problem)) /
                         check->expected_misfit;

    if (check->expected_misfit > 0 && times > MOST_MISFIT &&
        readings_serial_evidence(problem, residual).correlation > SMOOTH &&
        run->used.c <= 2 * weight_from_noise(problem, &run->used))
        warnings_add(run->warnings,
                     problem->picture
                         ? _("The result misses the picture by %s times its noise, so the bounds "
                             "only hide a fault. Check the PSF, and that the bounds are right.")
                         : _("The result misses the readings by %s times their noise, so an offset "
                             "or a bound does not mend the fault. Check the geometry, and that the "
                             "object lies within the beam."),
                     number_text(times, 2).text);
}

void fit_check_run(FitCheck *check, Run *run)
{
    if (problem_readings(check->problem) < FEWEST_READINGS)
        return;
    if (!check->response) {
        check->response = response_measure(check->problem, check->op);
        check->has_seam = seam_is_found(check->problem, check->op);
    }
    const guint known = run->warnings->len;
    if (check->has_seam)
        warnings_add(run->warnings,
                     _("The readings jump between opposite borders, which a blur that wraps round "
                       "cannot do, so the result will ring. For a photo, make the set’s operator "
                       "“convolution”, which does not wrap round."));
    /* A simulation has no faults of recording, so what looks like one is the scene. */
    const bool is_recorded = !check->problem->is_simulated;
    g_autofree double *residual = is_recorded ? residual_of(check, run) : NULL;
    if (is_recorded && !run->used.fits_offset && has_offset(check, run, residual))
        warning_advise_settings(
            warnings_add(run->warnings,
                         _("A constant seems to have been added to all readings, as by ambient "
                           "light or AC coupling. Try --offset.")),
            _("Fit an Offset"), "offset=true");
    else if (residual)
        check_order(check, run, residual);
    /* The range is a symptom, so it is mentioned only if no cause was found. */

    if (run->warnings->len == known)
        check_range(check->response, run);

    if (run->warnings->len == known && residual)
        check_remedies(check, run, residual);
    if (run->warnings->len == known && residual)
        check_belonging(check, run, residual);
}
