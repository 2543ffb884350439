/* Problems whose patterns are not stored, because they are a known transform's. */
#include "app/import/import-job.h"

#include "app/problem/mask.h"

#include <math.h>

/* An array with `usual` long axes if there is one, or else any list or picture. */
static bool choose_data(ImportJob *job, size_t usual)
{
    const bool as_usual = !job->data.array && count_arrays(job->data.file, usual, usual) > 0;
    if (!job_choose(job, &job->data, as_usual ? usual : 1, as_usual ? usual : 2, "data"))
        return false;
    replace_text(&job->options.data, job_reference(job, job->data));
    return true;
}

static int32_t *hadamard_rows(ImportJob *job, size_t count, bool as_picture)
{
    const size_t height = job->shape.height, width = job->shape.width;
    const bool sequency = g_str_has_prefix(job->options.hadamard, "sequency");
    if (as_picture)
        return mask_layout(sequency ? PDNCG_DOMAIN_WALSH : PDNCG_DOMAIN_PIXELS, height, width);
    /* Listing the pixels by columns swaps the two factors of the Kronecker product. */
    const bool by_columns = job_by_columns(job, job->data.file);
    int32_t *rows = g_new(int32_t, count);
    for (size_t i = 0; i < count; i++) {
        const size_t row = sequency ? walsh_row(i, height * width) : i;
        rows[i] = (int32_t)(by_columns ? row % height * width + row / height : row);
    }
    return rows;
}

Problem *import_hadamard(ImportJob *job)
{
    size_t count = 0, dims[ARRAY_MAX_RANK];
    g_autofree double *b = choose_data(job, 1) ? import_readings(job, &count) : NULL;
    if (!b)
        return NULL;
    const char *name = job->data.file->name;
    const bool as_picture = array_long_axes(job->data.array, dims) == 2 && !job->options.pairs;
    if (as_picture && !job->shape.width)
        job->shape = (Shape){dims[0], dims[1], false};
    const size_t n = job->shape.width ? job->shape.height * job->shape.width : count;
    if (!job->shape.width && (n & (n - 1))) {
        app_fail(job->error, APP_ERROR_AMBIGUOUS,
                 "%s: %zu readings are no full Hadamard set; give the picture's size with --shape",
                 name, count);
        return NULL;
    }
    if (!job_settle_shape(job, n))
        return NULL;
    if ((n & (n - 1)) || count > n ||
        (as_picture && (count != n || dims[0] != job->shape.height))) {
        app_fail(
            job->error, APP_ERROR_INPUT,
            "%s: %zu Hadamard readings do not fit the shape %s, whose sides must be powers of two",
            name, count, job->options.shape);
        return NULL;
    }
    const bool zero_one = g_str_has_suffix(job->options.hadamard, "01") && !job->options.pairs;
    Problem *problem = problem_new(zero_one ? "walsh01" : "walsh", job->shape.height,
                                   job->shape.width, job->shape.is_signal);
    problem->spec.rows = hadamard_rows(job, count, as_picture);
    problem->spec.row_count = problem->m = count;
    problem->b = g_steal_pointer(&b);
    return problem;
}

/* Zero frequency is by far the strongest, so the peak shows the layout. */
static bool detect_layout(ImportJob *job, const double *pairs)
{
    const size_t height = job->shape.height, width = job->shape.width;
    size_t peak = 0;
    for (size_t i = 0; i < height * width; i++)
        if (hypot(pairs[2 * i], pairs[2 * i + 1]) > hypot(pairs[2 * peak], pairs[2 * peak + 1]))
            peak = i;
    if (peak != 0 && peak != height / 2 * width + width / 2)
        return app_fail(job->error, APP_ERROR_AMBIGUOUS,
                        "%s looks like k-space; say where zero frequency is with --kspace centred "
                        "or --kspace corner",
                        job->data.file->name);
    job->options.kspace = g_strdup(peak ? "centred" : "corner");
    notice(job->notices,
           "The array was taken as k-space with zero frequency in the %s (--kspace changes that).",
           peak ? "centre" : "corner");
    return true;
}

/* Moves the image's origin from its centre to its corner. */
static void shift_origin(const Shape *shape, size_t output, double *reading)
{
    const size_t down = output / shape->width * (shape->height / 2) % shape->height;
    const size_t across = output % shape->width * (shape->width / 2) % shape->width;
    const double angle =
        -2 * G_PI * ((double)down / (double)shape->height + (double)across / (double)shape->width);
    const double real = reading[0];
    reading[0] = real * cos(angle) - reading[1] * sin(angle);
    reading[1] = real * sin(angle) + reading[1] * cos(angle);
}

Problem *import_kspace(ImportJob *job)
{
    if (!choose_data(job, 2) || !job_check_numbers(job, job->data, true))
        return NULL;
    size_t dims[ARRAY_MAX_RANK], count = 0;
    const size_t n = array_count(job->data.array);
    if (!job->shape.width)
        job->shape = array_long_axes(job->data.array, dims) == 2 ? (Shape){dims[0], dims[1], false}
                                                                 : (Shape){1, n, true};
    g_autofree double *b =
        job_settle_shape(job, n) ? array_to_pairs(job->data.array, job->error) : NULL;
    if (!b || (!job->options.kspace && !detect_layout(job, b)))
        return NULL;
    const bool centred = g_strcmp0(job->options.kspace, "corner") != 0;
    g_autofree int32_t *rows = mask_layout(centred ? PDNCG_DOMAIN_FOURIER : PDNCG_DOMAIN_PIXELS,
                                           job->shape.height, job->shape.width);
    for (size_t i = 0; i < n; i++) {
        if (b[2 * i] == 0 && b[2 * i + 1] == 0)
            continue;
        if (g_strcmp0(job->options.kspace, "centred-both") == 0)
            shift_origin(&job->shape, (size_t)rows[i], b + 2 * i);
        b[2 * count] = b[2 * i];
        b[2 * count + 1] = b[2 * i + 1];
        rows[count++] = rows[i];
    }
    if (count == 0) {
        app_fail(job->error, APP_ERROR_INPUT,
                 "%s: the k-space array is all zeros, so nothing is measured",
                 job->data.file->name);
        return NULL;
    }
    notice(job->notices, "The %zu non-zero entries of k-space are the readings, of a unitary DFT.",
           count);
    Problem *problem =
        problem_new("fourier", job->shape.height, job->shape.width, job->shape.is_signal);
    problem->spec.rows = g_steal_pointer(&rows);
    problem->spec.row_count = count;
    problem->b = g_steal_pointer(&b);
    problem->m = 2 * count;
    return problem;
}
