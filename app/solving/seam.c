#include "app/solving/seam.h"

#include <math.h>

enum {
    FEWEST_LINES = 8,
    FEWEST_PAIRS = 16
};

/* The readings at their pixels, a plane for each real number of a place; NAN where none counts. */
static double *lay_out(const Problem *problem, const double *readings)
{
    const size_t pixels = problem_pixels(problem), size = problem_reading_size(problem);
    const size_t length = problem_readings(problem);
    double *planes = g_new0(double, problem_unknowns(problem));
    for (size_t i = 0; i < problem_unknowns(problem); i++)
        planes[i] = NAN;
    for (size_t i = 0; i < problem->m; i++) {
        const size_t reading = i / size, row = reading % length;
        const size_t pixel = problem->spec.rows ? (size_t)problem->spec.rows[row] : row;
        if (problem_weight(problem, reading) > 0)
            planes[(reading / length * size + i % size) * pixels + pixel] = readings[i];
    }
    return planes;
}

/* The root mean square step from each line to the next. The last is the step across the border. */
static double *steps_between(const Problem *problem, const double *readings, bool rows)
{
    const size_t height = problem->spec.height, width = problem->spec.width;
    const size_t lines = rows ? height : width;
    g_autofree double *planes = lay_out(problem, readings), *pairs = g_new0(double, lines);
    double *steps = g_new0(double, lines);
    for (size_t r = 0; r < problem_planes(problem) * height; r++) {
        const size_t down = r % height;
        const double *here = planes + r * width;
        const double *below = down + 1 < height ? here + width : here - down * width;
        for (size_t k = 0; k < width; k++) {
            const double step = (rows ? below[k] : here[k + 1 < width ? k + 1 : 0]) - here[k];
            steps[rows ? down : k] += isnan(step) ? 0 : step * step;
            pairs[rows ? down : k] += !isnan(step);
        }
    }
    for (size_t line = 0; line < lines; line++)
        steps[line] = sqrt(steps[line] / pairs[line]);
    return steps;
}

/* The share of a step that shows in the larger of its neighbours. */
static double softness(const double *steps, size_t lines, size_t line)
{
    return fmax(steps[(line + 1) % lines], steps[(line + lines - 1) % lines]) / steps[line];
}

static size_t largest(const double *steps, size_t count)
{
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        if (steps[i] > steps[best] || isnan(steps[best]))
            best = i;
    return best;
}

/* The softness that the operator gives an edge: that of a slope where it starts again. */
static double softness_of_edges(const Problem *problem, PdncgOperator *op, bool rows)
{
    const size_t height = problem->spec.height, width = problem->spec.width;
    const size_t lines = rows ? height : width;
    g_autofree double *slope = g_new(double, problem_unknowns(problem));
    g_autofree double *readings = g_new(double, problem->m);
    for (size_t i = 0; i < problem_unknowns(problem); i++)
        slope[i] = (double)((rows ? i / width : i) % lines);
    pdncg_operator_forward(op, slope, readings);
    g_autofree double *steps = steps_between(problem, readings, rows);
    return softness(steps, lines, largest(steps, lines));
}

/* The border is a line like any other to the operator. So a step there that is well above all the
 * others, and much sharper than the operator leaves any edge, is not the picture's. */
static bool has_seam(const Problem *problem, PdncgOperator *op, bool rows)
{
    const size_t lines = rows ? problem->spec.height : problem->spec.width;
    const double pixels = (double)problem_pixels(problem);
    const double pairs =
        pow((double)problem_readings(problem) / pixels, 2) * pixels / (double)lines;
    /* With gaps, neighbouring steps are taken at different places, so it needs enough of them. */
    if (lines < FEWEST_LINES || (problem->spec.rows && pairs < FEWEST_PAIRS))
        return false;
    g_autofree double *steps = steps_between(problem, problem->b, rows);
    const size_t border = lines - 1;
    /* With few pairs in a line, chance alone goes further. */
    const double margin = 1.25 + 2 / sqrt(pairs);
    return steps[border] > margin * steps[largest(steps, border)] &&
           softness(steps, lines, border) < 0.6 * softness_of_edges(problem, op, rows);
}

bool seam_is_found(const Problem *problem, PdncgOperator *op)
{
    return pdncg_operator_find(problem->spec.name)->wraps_round &&
           (has_seam(problem, op, true) || has_seam(problem, op, false));
}
