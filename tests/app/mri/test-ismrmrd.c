/* ISMRMRD's table of readouts, as its own tools write it and as scanners' converters do. */
#include "tests/app/mri/model.h"

#include "tests/app/support/array-checks.h"
#include "tests/app/support/ismrmrd-file.h"

#include <math.h>

enum {
    COILS = 3,
    LINES = 20,
    SAMPLES = 48
};

static void clear_readout(void *readout)
{
    g_free(((StoredReadout *)readout)->values);
}

static GArray *readouts_new(void)
{
    GArray *readouts = g_array_new(false, false, sizeof(StoredReadout));
    g_array_set_clear_func(readouts, clear_readout);
    return readouts;
}

/* The last `head.samples` of a row of k-space, times `factor`; all of it if that is 0. */
static void add_row(GArray *readouts, const Scanned *scanned, size_t slice, size_t row,
                    ReadoutHead head, double factor)
{
    head.coils = COILS;
    head.samples = head.samples ? head.samples : SAMPLES;
    const size_t first = SAMPLES - head.samples, count = (size_t)COILS * head.samples;
    head.centre = (uint16_t)(SAMPLES / 2 - first);
    float complex *values = g_new(float complex, count);
    for (size_t i = 0; i < count; i++) {
        const size_t coil = i / head.samples, sample = i % head.samples;
        const size_t column = head.flags & ISMRMRD_FLAG(22) ? SAMPLES - 1 - sample : first + sample;
        values[i] = (float complex)(
            factor * scanned->kspace[((slice * COILS + coil) * LINES + row) * SAMPLES + column]);
    }
    g_array_append_vals(readouts, &(StoredReadout){head, 2 * count, (float *)values}, 1);
}

static void put_readouts(const GArray *readouts, size_t partitions, double oversampling,
                         const char *more)
{
    g_autofree char *xml = ismrmrd_xml(SAMPLES, LINES, partitions, oversampling, more);
    put_ismrmrd("a.h5", xml, (const StoredReadout *)readouts->data, readouts->len);
}

/* Interleaved slices, two averages, a reversed line, navigators and another encoding. */
static void test_table(void)
{
    g_autoptr(Scanned) scanned = scanned_new(2, COILS, LINES, SAMPLES, true);
    g_autoptr(GArray) readouts = readouts_new();
    for (uint16_t i = 0; i < (uint16_t)(4 * LINES); i++) {
        const uint16_t slice = i % 2, average = i / 2 % 2, line = i / 4;
        add_row(readouts, scanned, slice, line,
                (ReadoutHead){line == 9 ? ISMRMRD_FLAG(22) : 0, .index = {line, 0, average, slice}},
                average ? 0.5 : 1.5);
    }
    add_row(readouts, scanned, 0, 10, (ReadoutHead){ISMRMRD_FLAG(23), .index.line = 3}, 1);
    add_row(readouts, scanned, 0, 10, (ReadoutHead){.encoding = 1, .index.line = 4}, 1);
    put_readouts(readouts, 1, 2, "");
    for (size_t slice = 0; slice < 2; slice++) {
        g_autoptr(Problem) problem = must_import("a.h5", slice ? "" : "--slice 0");
        g_assert_true(problem->spec.height == LINES && problem->spec.width == SAMPLES / 2);
        g_assert_cmpfloat(zero_filled_error(scanned, slice, problem), <, 1e-3);
        g_assert_true(has_notice(problem->notices, "2 readouts"));
    }
    assert_slices_match("a.h5", "dataset.data");
}

/* Partial Fourier in both directions, counted from the first line and sample that were read. */
static void test_partial(void)
{
    g_autoptr(Scanned) scanned = scanned_new(1, COILS, LINES, SAMPLES, true);
    g_autoptr(GArray) readouts = readouts_new();
    for (uint16_t line = 0; line < (uint16_t)(LINES - 4); line++)
        add_row(readouts, scanned, 0, line + 4U,
                (ReadoutHead){.samples = SAMPLES - 8, .discard_pre = 2, .index.line = line}, 1);
    put_readouts(readouts, 1, 1,
                 "<encodingLimits><kspace_encoding_step_1><center>6</center>"
                 "</kspace_encoding_step_1></encodingLimits>");
    g_autoptr(DataFile) file = must_read("a.h5");
    const double complex *read = (double complex *)data_file_find(file, "dataset.data")->values;
    for (size_t i = 0; i < (size_t)COILS * LINES * SAMPLES; i++) {
        const bool was_read = i / SAMPLES % LINES >= 4 && i % SAMPLES >= 10;
        g_assert_cmpfloat(cabs(read[i] - (was_read ? scanned->kspace[i] : 0)), <, 1e-5);
    }
}

/* Its lines have another contrast, so they give the maps and stay out of the picture. */
static void test_separate_calibration(void)
{
    g_autoptr(Scanned) scanned = scanned_new(1, COILS, LINES, SAMPLES, true);
    g_autoptr(GArray) readouts = readouts_new();
    for (uint16_t line = 0; line < (uint16_t)LINES; line++) {
        if (line % 2 == 0)
            add_row(readouts, scanned, 0, line, (ReadoutHead){.index.line = line}, 1);
        add_row(readouts, scanned, 0, line, (ReadoutHead){ISMRMRD_FLAG(20), .index.line = line}, 7);
    }
    put_readouts(readouts, 1, 2,
                 "<parallelImaging><calibrationMode>separate</calibrationMode></parallelImaging>");
    g_autoptr(Problem) problem = must_import("a.h5", "");
    g_assert_cmpuint(problem_readings(problem), ==, LINES * SAMPLES / 4);
    g_assert_cmpfloat(solved_error(scanned, 0, problem, "c=1e-2"), <, 0.05);
}

static void test_volume(void)
{
    g_autoptr(Scanned) scanned = scanned_new(4, COILS, LINES, SAMPLES, true);
    transform_axis(scanned->kspace, 1, 4, (size_t)COILS * LINES * SAMPLES);
    g_autoptr(GArray) readouts = readouts_new();
    for (uint16_t i = 0; i < (uint16_t)(4 * LINES); i++)
        add_row(readouts, scanned, i % 4, i / 4, (ReadoutHead){.index = {i / 4, i % 4}}, 1);
    put_readouts(readouts, 4, 2, "");
    g_autoptr(Problem) problem = must_import("a.h5", "--slice 1");
    g_assert_cmpfloat(zero_filled_error(scanned, 1, problem), <, 1e-3);
}

static void test_refusals(void)
{
    g_autoptr(Scanned) scanned = scanned_new(1, COILS, LINES, SAMPLES, true);
    g_autoptr(GArray) readouts = readouts_new();
    add_row(readouts, scanned, 0, 0, (ReadoutHead){ISMRMRD_FLAG(19)}, 1);
    put_readouts(readouts, 1, 1, "");
    assert_refused("a.h5", "", APP_ERROR_INPUT, "no readouts but");
    add_row(readouts, scanned, 0, 0, (ReadoutHead){0}, 1);
    put_readouts(readouts, 1, 1, "<trajectory>spiral</trajectory>");
    assert_refused("a.h5", "", APP_ERROR_INPUT, "“spiral”");
    put_readouts(readouts, 1, 1, "<trajectory>");
    assert_refused("a.h5", "", APP_ERROR_INPUT, "XML header");
    g_array_index(readouts, StoredReadout, 1).count--;
    put_readouts(readouts, 1, 1, "");
    assert_refused("a.h5", "", APP_ERROR_INPUT, "damaged");
}

/* The file also holds the coils' pictures, and their true maps. */
static void test_generated(void)
{
    if (!run_tool("ismrmrd_generate_cartesian_shepp_logan -m 48 -c 6 -a 2 -C -n 0.01 -o made.h5"))
        return;
    g_autoptr(DataFile) file = must_read("made.h5");
    const Scanned scanned = {1, 6, 48, 96,
                             (double complex *)data_file_find(file, "dataset.coil_images")->values};
    g_autoptr(Problem) estimated = must_import("made.h5", ""),
                       given = must_import("made.h5", "--slice 0 --sensitivities :dataset.csm");
    g_assert_cmpuint(problem_readings(estimated), ==, 48 * 48 / 2);
    g_assert_true(has_notice(given->notices, "were whitened"));
    g_assert_cmpfloat(solved_error(&scanned, 0, estimated, ""), <, 0.06);
    g_assert_cmpfloat(solved_error(&scanned, 0, given, ""), <, 0.03);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/ismrmrd/table", test_table);
    g_test_add_func("/ismrmrd/partial", test_partial);
    g_test_add_func("/ismrmrd/separate-calibration", test_separate_calibration);
    g_test_add_func("/ismrmrd/volume", test_volume);
    g_test_add_func("/ismrmrd/refusals", test_refusals);
    g_test_add_func("/ismrmrd/generated", test_generated);
    return run_in_scratch_folder();
}
