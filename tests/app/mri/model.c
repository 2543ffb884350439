#include "tests/app/mri/model.h"

#include "app/problem/planes.h"
#include "app/problem/zero-filled.h"
#include "app/solving/engine.h"
#include "tests/app/support/array-checks.h"

#include <math.h>
#include <string.h>

void transform_axis(double complex *values, size_t outer, size_t length, size_t inner)
{
    const size_t count = outer * length * inner, middle = length / 2;
    g_autofree double complex *before = g_memdup2(values, count * sizeof *values);
    memset(values, 0, count * sizeof *values);
    for (size_t k = 0; k < length; k++)
        for (size_t j = 0; j < length; j++) {
            const double turns = ((double)k - (double)middle) * ((double)j - (double)middle);
            const double complex factor =
                cexp(-2 * G_PI * I * turns / (double)length) / sqrt((double)length);
            for (size_t a = 0; a < outer; a++)
                for (size_t b = 0; b < inner; b++)
                    values[(a * length + k) * inner + b] +=
                        factor * before[(a * length + j) * inner + b];
        }
}

static double object_at(double x, double y)
{
    return (fabs(x + 0.05) < 0.36 && fabs(y + 0.1) < 0.55 ? 0.6 : 0) +
           (fabs(x - 0.2) < 0.21 && fabs(y - 0.3) < 0.35 ? 0.4 : 0);
}

Scanned *scanned_new(size_t slices, size_t coils, size_t height, size_t width, bool has_phase)
{
    const size_t n = height * width, count = slices * coils * n;
    Scanned *scanned = g_new(Scanned, 1);
    *scanned = (Scanned){slices, coils, height, width, g_new(double complex, count)};
    scanned->maps = g_new(double complex, coils *n);
    for (size_t i = 0; i < count; i++) {
        const size_t slice = i / n / coils, coil = i / n % coils, row = i % n / width;
        const double x = 2 * (double)(i % width) / (double)width - 1,
                     y = 2 * (double)row / (double)height - 1;
        const double angle = 2 * G_PI * ((double)coil + 0.3) / (double)coils;
        const double towards = x * cos(angle) + y * sin(angle);
        const double complex map = coils > 1 ? 3 * cexp(0.8 * towards + I * (angle + towards)) : 1;
        scanned->maps[coil * n + i % n] = map;
        scanned->pictures[i] = map * (1 + 0.5 * (double)slice) * object_at(x, y) *
                               (has_phase ? cexp(I * (1 + 0.5 * x + y * y)) : 1);
    }
    scanned->kspace = g_memdup2(scanned->pictures, count * sizeof(double complex));
    transform_axis(scanned->kspace, slices * coils, height, width);
    transform_axis(scanned->kspace, slices * coils * height, width, 1);
    /* So that no reading is zero by symmetry. */
    for (size_t i = 0; i < count; i++)
        scanned->kspace[i] += 1e-12;
    return scanned;
}

void scanned_free(Scanned *scanned)
{
    g_free(scanned->pictures);
    g_free(scanned->kspace);
    g_free(scanned->maps);
    g_free(scanned);
}

void scanned_skip_rows(Scanned *scanned, size_t step, size_t centre)
{
    const size_t height = scanned->height, width = scanned->width;
    for (size_t line = 0; line < scanned->slices * scanned->coils * height; line++) {
        const long from_middle = (long)(line % height) - (long)(height / 2);
        if (from_middle % (long)step && 2 * labs(from_middle) >= (long)centre)
            memset(scanned->kspace + line * width, 0, width * sizeof *scanned->kspace);
    }
}

void scanned_put(const Scanned *scanned, const double complex *values, const char *path,
                 const char *order)
{
    const size_t n = scanned->height * scanned->width;
    const size_t lengths[] = {scanned->slices, scanned->coils, scanned->height, scanned->width},
                 strides[] = {scanned->coils * n, n, scanned->width, 1};
    static const char letters[] = "schw";
    NpyView view = {NPY_COMPLEX128, NULL, strlen(order)};
    size_t count = 1;
    for (size_t axis = 0; axis < view.rank; axis++)
        count *= view.dims[axis] = lengths[strchr(letters, order[axis]) - letters];
    g_autofree double complex *ordered = g_new(double complex, count);
    for (size_t i = 0; i < count; i++) {
        size_t from = 0;
        for (size_t axis = view.rank, rest = i; axis-- > 0; rest /= view.dims[axis])
            from += rest % view.dims[axis] * strides[strchr(letters, order[axis]) - letters];
        ordered[i] = values[from];
    }
    view.data = ordered;
    inputs_release(path);
    g_assert_true(npy_write(path, &view, NULL));
}

double distance_from_rss(const Scanned *scanned, size_t slice, const Problem *problem,
                         const double *x)
{
    const size_t height = problem->spec.height, width = problem->spec.width;
    const size_t top = scanned->height / 2 - height / 2, left = scanned->width / 2 - width / 2;
    g_autofree double *shown = problem_to_grey(problem, x);
    double distance = 0, size = 0;
    for (size_t i = 0; i < height * width; i++) {
        double rss = 0;
        for (size_t plane = slice * scanned->coils; plane < (slice + 1) * scanned->coils; plane++)
            rss = hypot(
                rss,
                cabs(
                    scanned->pictures[(plane * scanned->height + top + i / width) * scanned->width +
                                      left + i % width]));
        distance += pow(shown[i] - rss, 2);
        size += rss * rss;
    }
    return sqrt(distance / size);
}

double zero_filled_error(const Scanned *scanned, size_t slice, const Problem *problem)
{
    g_autofree double *x = kspace_zero_filled(problem, NULL);
    return distance_from_rss(scanned, slice, problem, x);
}

double solved_error(const Scanned *scanned, size_t slice, Problem *problem, const char *settings)
{
    g_autoptr(Engine) engine = engine_new();
    const Settings asked = settings_from(settings);
    g_autoptr(Run) run = engine_solve(engine, problem, &asked, false, NULL);
    g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
    return distance_from_rss(scanned, slice, problem, run->x);
}

bool run_tool(const char *command)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *output = NULL;
    int status = 0;
    if (!g_spawn_command_line_sync(command, &output, NULL, &status, &error)) {
        g_test_skip(error->message);
        return false;
    }
    g_assert_cmpint(status, ==, 0);
    return true;
}
