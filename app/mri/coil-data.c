#include "app/mri/coil-data.h"

#include "app/arrays/array.h"
#include "app/problem/mask.h"

#include <fftw3.h>
#include <math.h>
#include <string.h>

CoilData *coil_data_new(size_t coils, size_t height, size_t width, GError **error)
{
    if (!shape_check(height, width, error))
        return NULL;
    double complex *values = allocate(height * width, coils * sizeof *values, _("a scan"), error);
    if (!values)
        return NULL;
    CoilData *scan = g_new(CoilData, 1);
    *scan = (CoilData){coils, height, width, values, g_malloc(height * width)};
    memset(scan->measured, 1, height * width);
    return scan;
}

CoilData *coil_data_copy(const CoilData *scan)
{
    CoilData *copy = g_memdup2(scan, sizeof *scan);
    copy->values =
        g_memdup2(scan->values, scan->coils * coil_data_pixels(scan) * sizeof *scan->values);
    copy->measured = g_memdup2(scan->measured, coil_data_pixels(scan));
    return copy;
}

void coil_data_free(CoilData *scan)
{
    g_free(scan->values);
    g_free(scan->measured);
    g_free(scan);
}

long frequency_at(size_t index, size_t length)
{
    return index < length - length / 2 ? (long)index : (long)index - (long)length;
}

size_t index_of_frequency(long frequency, size_t length)
{
    const long rest = frequency % (long)length;
    return (size_t)(rest < 0 ? rest + (long)length : rest);
}

double *coil_data_power(const CoilData *scan)
{
    const size_t n = coil_data_pixels(scan);
    double *power = g_new0(double, n);
    for (size_t coil = 0; coil < scan->coils; coil++)
        for (size_t i = 0; i < n; i++) {
            const double part = power_of(scan->values[coil * n + i]);
            power[i] += isfinite(part) ? part : 0;
        }
    return power;
}

bool coil_data_is_empty(const CoilData *scan)
{
    for (size_t i = 0; i < scan->coils * coil_data_pixels(scan); i++)
        if (power_of(scan->values[i]) > 0)
            return false;
    return true;
}

size_t coil_data_peak(const CoilData *scan)
{
    g_autofree double *power = coil_data_power(scan);
    size_t peak = 0;
    for (size_t i = 1; i < coil_data_pixels(scan); i++)
        peak = power[i] > power[peak] ? i : peak;
    return peak;
}

static void *make_planner_safe(G_GNUC_UNUSED void *data)
{
    fftw_make_planner_thread_safe();
    return NULL;
}

void coil_data_transform(CoilData *scan, Direction direction, TransformSign sign)
{
    static GOnce once = G_ONCE_INIT;
    g_once(&once, make_planner_safe, NULL);
    const ptrdiff_t width = (ptrdiff_t)scan->width, n = (ptrdiff_t)coil_data_pixels(scan);
    const fftw_iodim64 down = {(ptrdiff_t)scan->height, width, width}, across = {width, 1, 1};
    /* The axes that are transformed, and then those that are repeated over. */
    const fftw_iodim64 axes[] = {direction == AXIS_ACROSS ? across : down,
                                 direction == AXIS_ACROSS ? down : across,
                                 {(ptrdiff_t)scan->coils, n, n}};
    const int rank = direction == AXIS_BOTH ? 2 : 1;
    fftw_plan plan = fftw_plan_guru64_dft(rank, axes, 3 - rank, axes + rank, scan->values,
                                          scan->values, sign, FFTW_ESTIMATE);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    const double scale = 1 / sqrt((double)(rank == 2 ? n : axes[0].n));
    for (size_t i = 0; i < scan->coils * coil_data_pixels(scan); i++)
        scan->values[i] *= scale;
}

void kspace_uncentre(CoilData *scan)
{
    const size_t n = coil_data_pixels(scan);
    g_autofree int32_t *layout = mask_layout(PDNCG_DOMAIN_FOURIER, scan->height, scan->width);
    g_autoptr(CoilData) centred = coil_data_copy(scan);
    for (size_t i = 0; i < n; i++)
        scan->measured[layout[i]] = centred->measured[i];
    for (size_t coil = 0; coil < scan->coils; coil++)
        for (size_t i = 0; i < n; i++)
            scan->values[coil * n + (size_t)layout[i]] = centred->values[coil * n + i];
}

static void multiply(CoilData *scan, const double complex *down, const double complex *across)
{
    double complex *value = scan->values;
    for (size_t line = 0; line < scan->coils * scan->height; line++)
        for (size_t column = 0; column < scan->width; column++)
            *value++ *= down[line % scan->height] * across[column];
}

static double complex *half_shift(size_t length)
{
    double complex *factors = g_new(double complex, length);
    for (size_t i = 0; i < length; i++) {
        const size_t turn = i * (length / 2) % length;
        factors[i] = 2 * turn == length ? -1 : cexp(-2 * G_PI * I * (double)turn / (double)length);
    }
    return factors;
}

void kspace_shift_picture(CoilData *scan)
{
    g_autofree double complex *down = half_shift(scan->height), *across = half_shift(scan->width);
    multiply(scan, down, across);
}

static double complex *hann(size_t length, size_t centre, size_t reach)
{
    double complex *factors = g_new0(double complex, length);
    for (long k = 1 - (long)reach; k < (long)reach; k++)
        factors[index_of_frequency((long)centre + k, length)] =
            (1 + cos(G_PI * (double)k / (double)reach)) / 2;
    return factors;
}

void kspace_taper(CoilData *scan, size_t centre, size_t reach_down, size_t reach_across)
{
    g_autofree double complex *down = hann(scan->height, centre / scan->width, reach_down),
                              *across = hann(scan->width, centre % scan->width, reach_across);
    multiply(scan, down, across);
}

void coil_data_crop(CoilData *pictures, Direction direction, size_t length)
{
    const CoilData whole = *pictures;
    *(direction == AXIS_DOWN ? &pictures->height : &pictures->width) = length;
    const size_t height = pictures->height, width = pictures->width;
    const size_t top = whole.height / 2 - height / 2, left = whole.width / 2 - width / 2;
    for (size_t line = 0; line < whole.coils * height; line++)
        memmove(pictures->values + line * width,
                whole.values + (line / height * whole.height + top + line % height) * whole.width +
                    left,
                width * sizeof *whole.values);
}

/* The old index of the same spatial frequency. */
static size_t index_before(size_t index, size_t length, size_t length_before)
{
    const double frequency =
        (double)frequency_at(index, length) * (double)length_before / (double)length;
    return index_of_frequency((long)frequency, length_before);
}

void kspace_narrow_view(CoilData *scan, Direction direction, size_t length)
{
    const CoilData wide = *scan;
    coil_data_transform(scan, direction, TO_PICTURE);
    coil_data_crop(scan, direction, length);
    coil_data_transform(scan, direction, TO_KSPACE);
    const size_t n = coil_data_pixels(scan);
    scan->measured = g_malloc(n);
    for (size_t i = 0; i < n; i++) {
        scan->measured[i] =
            wide.measured[index_before(i / scan->width, scan->height, wide.height) * wide.width +
                          index_before(i % scan->width, scan->width, wide.width)];
        for (size_t coil = 0; !scan->measured[i] && coil < scan->coils; coil++)
            scan->values[coil * n + i] = 0;
    }
    g_free(wide.measured);
}

Problem *kspace_to_problem(const CoilData *scan, const CoilData *maps, bool is_complex,
                           bool is_signal)
{
    const size_t n = coil_data_pixels(scan);
    int32_t *rows = g_new(int32_t, n);
    size_t count = 0;
    for (size_t i = 0; i < n; i++)
        if (scan->measured[i])
            rows[count++] = (int32_t)i;
    double complex *b = g_new(double complex, MAX(scan->coils * count, 1));
    for (size_t coil = 0; coil < scan->coils; coil++)
        for (size_t i = 0; i < count; i++)
            b[coil * count + i] = scan->values[coil * n + (size_t)rows[i]];
    Problem *problem = problem_new("fourier", scan->height, scan->width, is_signal);
    problem->spec.rows = rows;
    problem->spec.row_count = count;
    problem->spec.is_complex = is_complex;
    problem->b = (double *)b;
    problem->m = 2 * scan->coils * count;
    if (maps) {
        problem->spec.coils = maps->coils;
        problem->spec.sensitivities = g_memdup2(maps->values, maps->coils * n * sizeof *b);
    }
    return problem;
}
