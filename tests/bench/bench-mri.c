/* Whole processes on 8 coils at 256² and a quarter of the lines: `bart ecalib` and `bart pics`
 * against `pdncg` with no flags. The scan is BART's own phantom with noise or, if it is given, any
 * complete scan in BART's format.
 * Usage: bench-mri PDNCG [SCAN] */
#include "timing.h"

#include "app/base/portable-math.h"
#include "app/formats/data-file.h"
#include "app/formats/write-file.h"

#include <locale.h>
#include <math.h>

enum {
    CENTRE_LINES = 24,
    MOST_WEIGHTS = 8,
};

static void run_line(void *line)
{
    g_auto(GStrv) words = g_strsplit(line, " ", -1);
    run_command(words);
}

#define BART(words) run_line((char[]){"bart " words})

static Array *read_array(const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(DataFile) file = data_file_read(path, NULL, &error);
    g_assert_no_error(error);
    return array_copy(file->arrays->pdata[0], NULL);
}

/* The centre, and random lines that are denser near it. */
static void write_mask(size_t lines)
{
    g_autofree double *mask = g_new0(double, lines);
    Random random = random_start(1, STREAM_PATTERN);
    for (size_t i = 0; i < CENTRE_LINES; i++)
        mask[(lines - CENTRE_LINES) / 2 + i] = 1;
    for (size_t count = CENTRE_LINES; count < lines / 4;) {
        const size_t line = (size_t)(random_uniform(&random) * (double)lines);
        const double distance = fabs((double)line / (double)lines - 0.5);
        if (mask[line] == 0 && random_uniform(&random) < 0.04 / (distance + 0.04)) {
            mask[line] = 1;
            count++;
        }
    }
    g_assert_true(raster_write("mask.cfl", &(Raster){mask, 1, lines}, NULL, NULL));
}

/* Of the magnitude, against the complete scan's root sum of squares. */
static double error_of(const char *path)
{
    g_autoptr(Array) picture = read_array(path), truth = read_array("truth.cfl");
    g_assert_cmpuint(array_count(picture), ==, array_count(truth));
    double distance = 0, size = 0;
    for (size_t i = 0; i < 2 * array_count(truth); i += 2) {
        distance += pow(hypot(picture->values[i], picture->values[i + 1]) - truth->values[i], 2);
        size += pow(truth->values[i], 2);
    }
    return sqrt(distance / size);
}

/* Lowers `*ms` to the time taken, if that is less. */
static double bart_error(double weight, double *ms)
{
    g_autofree char *pics =
        g_strdup_printf("bart pics -S -i300 -R T:3:0:%g kspace maps theirs", weight);
    const double start = now_ms();
    BART("ecalib -m1 kspace maps");
    run_line(pics);
    *ms = fmin(*ms, now_ms() - start);
    return error_of("theirs.cfl");
}

/* Walks downhill in λ by factors of 2. */
static double best_bart_error(double *weight, double *ms)
{
    double best = bart_error(*weight, ms), factor = 0.5;
    for (int tried = 1; tried < MOST_WEIGHTS; tried++) {
        const double error = bart_error(*weight * factor, ms);
        if (error < best) {
            best = error;
            *weight *= factor;
        } else if (tried == 1) {
            factor = 2;
        } else {
            break;
        }
    }
    return best;
}

/* Writes in the current folder, so the arguments are absolute paths. */
int main(int argc, char **argv)
{
    if (argc < 2)
        return 2;
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    if (argc > 2) {
        run_command((const char *[]){"bart", "scale", "1", argv[2], "full", NULL});
    } else {
        BART("phantom -x256 -k -s8 clean");
        BART("noise -s1 -n10 clean full");
    }
    g_autoptr(Array) full = read_array("full.cfl");
    write_mask(full->dims[1]);
    BART("fmac full mask kspace");
    BART("fft -u -i 3 full pictures");
    BART("rss 8 pictures truth");

    double weight = 0.004, bart_ms = INFINITY;
    const double theirs = best_bart_error(&weight, &bart_ms);
    const char *ours[] = {argv[1], "solve", "kspace.cfl", "-o", "ours.cfl", NULL};
    const double our_ms = best_ms(run_command, ours, 3, 1), error = error_of("ours.cfl");
    g_print(
        "| 8 coils at 256², a quarter of the lines: error with automatic c ÷ that of `bart pics` "
        "at its best λ, %g | %.4f ÷ %.4f = **%.2f** | ≤ 1 |\n",
        weight, error, theirs, error / theirs);
    print_ratio(
        "the same, whole processes: one `bart ecalib` and `bart pics -i300` ÷ `pdncg solve`",
        bart_ms, our_ms, "≥ 4");
    return 0;
}
