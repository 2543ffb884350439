#include "app/solving/metrics.h"

#include "app/problem/planes.h"
#include "app/restore/picture-problem.h"

#include <math.h>

/* The window of Wang et al. (2004): a Gaussian of σ = 1.5 over 11 pixels. */
enum {
    SSIM_RADIUS = 5,
    MOMENTS = 5
};

typedef struct {
    double distance, reference;
} Squares;

static Squares squares_of(size_t n, const double *x, const double *reference)
{
    double distance = 0;
    double size = 0;
#pragma omp simd reduction(+ : distance, size)
    for (size_t i = 0; i < n; i++) {
        distance += (x[i] - reference[i]) * (x[i] - reference[i]);
        size += reference[i] * reference[i];
    }
    return (Squares){distance, size};
}

double relative_distance(size_t n, const double *x, const double *reference)
{
    const Squares squares = squares_of(n, x, reference);
    return sqrt(squares.reference > 0 ? squares.distance / squares.reference : squares.distance);
}

typedef struct {
    size_t taps;
    double weights[2 * SSIM_RADIUS + 1];
} Window;

/* Cut down where the axis is shorter than the window. */
static Window window_for(size_t length)
{
    const size_t radius = MIN((length - 1) / 2, (size_t)SSIM_RADIUS);
    Window window = {.taps = 2 * radius + 1};
    double total = 0;
    for (size_t t = 0; t < window.taps; t++) {
        const double offset = ((double)t - (double)radius) / 1.5;
        total += window.weights[t] = exp(-offset * offset / 2);
    }
    for (size_t t = 0; t < window.taps; t++)
        window.weights[t] /= total;
    return window;
}

/* The windowed means of a, b, a², b² and ab down each column. */
static void column_moments(const Window *window, size_t width, const double *a, const double *b,
                           double *restrict moments)
{
    for (size_t k = 0; k < MOMENTS * width; k++)
        moments[k] = 0;
    for (size_t t = 0; t < window->taps; t++, a += width, b += width) {
        const double w = window->weights[t];
#pragma omp simd
        for (size_t k = 0; k < width; k++) {
            moments[k] += w * a[k];
            moments[width + k] += w * b[k];
            moments[2 * width + k] += w * a[k] * a[k];
            moments[3 * width + k] += w * b[k] * b[k];
            moments[4 * width + k] += w * a[k] * b[k];
        }
    }
}

/* The mean over the windows that lie wholly inside the picture, with population covariance. */
static double ssim(size_t height, size_t width, const double *x, const double *truth, double peak)
{
    const Window down = window_for(height);
    const Window across = window_for(width);
    const double c1 = 1e-4 * peak * peak;
    const double c2 = 9e-4 * peak * peak;
    const size_t rows = height - down.taps + 1;
    const size_t columns = width - across.taps + 1;
    g_autofree double *moments = g_new(double, MOMENTS *width);
    g_autofree double *means = g_new0(double, MOMENTS *width);
    double total = 0;
    for (size_t r = 0; r < rows; r++) {
        column_moments(&down, width, x + r * width, truth + r * width, moments);
        for (size_t t = 0; t < across.taps; t++) {
#pragma omp simd
            for (size_t k = 0; k < (MOMENTS - 1) * width + columns; k++)
                means[k] = (t ? means[k] : 0) + across.weights[t] * moments[k + t];
        }
        for (const double *m = means; m < means + columns; m++) {
            const double product = m[0] * m[width];
            const double squares = m[0] * m[0] + m[width] * m[width];
            total += (2 * product + c1) / (squares + c1) * (2 * (m[4 * width] - product) + c2) /
                     (m[2 * width] + m[3 * width] - squares + c2);
        }
    }
    return total / (double)(rows * columns);
}

static double *magnitudes_of(const Problem *problem, const double *x)
{
    const size_t pixels = problem_pixels(problem), channels = problem_channels(problem);
    double *magnitudes = g_new(double, channels *pixels);
    for (size_t i = 0; i < channels * pixels; i++) {
        const double *real = x + i + i / pixels * pixels;
        magnitudes[i] = sqrt(real[0] * real[0] + real[pixels] * real[pixels]);
    }
    return magnitudes;
}

static Metrics measure(const Problem *problem, const double *x, bool with_ssim)
{
    if (!problem->truth)
        return (Metrics){NAN, NAN, NAN, 1};
    const size_t pixels = problem_pixels(problem), channels = problem_channels(problem);
    Metrics metrics = {.relative_error =
                           relative_distance(problem_unknowns(problem), x, problem->truth)};
    const bool is_complex = problem_is_complex(problem);
    g_autofree double *of_x = is_complex ? magnitudes_of(problem, x) : NULL;
    g_autofree double *of_truth = is_complex ? magnitudes_of(problem, problem->truth) : NULL;
    const double *shown = is_complex ? of_x : x, *truth = is_complex ? of_truth : problem->truth;
    metrics.peak = truth_peak(channels * pixels, truth);
    metrics.psnr = 10 * log10((double)(channels * pixels) * metrics.peak * metrics.peak /
                              squares_of(channels * pixels, shown, truth).distance);
    for (size_t k = 0; with_ssim && k < channels; k++)
        metrics.ssim += ssim(problem->spec.height, problem->spec.width, shown + k * pixels,
                             truth + k * pixels, metrics.peak) /
                        (double)channels;
    return metrics;
}

/* Nothing is known of the border around a blurred picture. */
static Metrics measure_result(const Problem *problem, const double *x, bool with_ssim)
{
    if (!problem->truth || !picture_has_border(problem))
        return measure(problem, x, with_ssim);
    g_auto(PixelPlanes) result = picture_result(problem, x),
                        truth = picture_result(problem, problem->truth);
    Problem inside = *problem;
    inside.spec.height = result.height;
    inside.spec.width = result.width;
    inside.truth = truth.values;
    return measure(&inside, result.values, with_ssim);
}

Metrics metrics_of(const Problem *problem, const double *x)
{
    return measure_result(problem, x, true);
}

double metrics_psnr(const Problem *problem, const double *x)
{
    return measure_result(problem, x, false).psnr;
}
