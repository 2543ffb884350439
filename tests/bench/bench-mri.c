/* Whole processes on 8 coils at 256² and a quarter of the lines: `bart ecalib` and `bart pics`
 * at their best settings, against `pdncg` with no flags. The scan is BART's own phantom with noise
 * or, if it is given, any complete scan in BART's format. Usage: bench-mri PDNCG [SCAN] */
#include "timing.h"

#include "app/base/portable-math.h"
#include "app/formats/data-file.h"
#include "app/formats/write-file.h"

#include <locale.h>
#include <math.h>

enum {
    CENTRE_LINES = 24,
    MOST_MOVES = 6,
    AMPLE_ITERATIONS = 100, /* with a ρ that suits, the error has long stopped falling by then */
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

typedef struct {
    double weight, rho, cg_iterations;
    double kept; /* the maps are cropped where their eigenvalue is more than this below 1 */
    int iterations;
    double goal; /* the error to reach */
} Bart;

static void run_bart(void *data)
{
    const Bart *bart = data;
    g_autofree char *ecalib = g_strdup_printf("bart ecalib -m1 -c%g kspace maps", 1 - bart->kept);
    g_autofree char *pics =
        g_strdup_printf("bart pics -S -i%d -u%g -C%.0f -R T:3:0:%g kspace maps theirs",
                        bart->iterations, bart->rho, ceil(bart->cg_iterations), bart->weight);
    run_line(ecalib);
    run_line(pics);
}

static double bart_error(Bart *bart)
{
    run_bart(bart);
    return error_of("theirs.cfl");
}

/* Lowers `iterations` to the fewest that reach the goal. INFINITY if they do not now. */
static double fewest_iterations(Bart *bart)
{
    if (!(bart_error(bart) <= bart->goal))
        return INFINITY;
    for (int too_few = 0; bart->iterations - too_few > 1;) {
        Bart middle = *bart;
        middle.iterations = (bart->iterations + too_few) / 2;
        *(bart_error(&middle) <= bart->goal ? &bart->iterations : &too_few) = middle.iterations;
    }
    return bart->iterations;
}

/* Walks downhill in one of `bart`'s settings by factors of 2, from a cost of `least`. */
static double descend(Bart *bart, double *setting, double (*cost)(Bart *), double least)
{
    double factor = 0.5;
    for (int move = 0; move < MOST_MOVES; move++) {
        const Bart before = *bart;
        *setting *= factor;
        const double found = cost(bart);
        if (found < least) {
            least = found;
            continue;
        }
        *bart = before;
        if (move > 0)
            break;
        factor = 2;
    }
    return least;
}

/* The goal is within this of BART's least error. */
static const double GOAL_DB = 0.1;

/* First for the least error, which it returns, and then for the fewest iterations to near it. */
static double tune(Bart *bart)
{
    *bart = (Bart){0.002, 0.03, 5, 0.2, AMPLE_ITERATIONS};
    double error = descend(bart, &bart->kept, bart_error, bart_error(bart));
    error = descend(bart, &bart->weight, bart_error, error);
    bart->goal = error * pow(10, GOAL_DB / 20);
    const double count = descend(bart, &bart->rho, fewest_iterations, fewest_iterations(bart));
    descend(bart, &bart->cg_iterations, fewest_iterations, count);
    return error;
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

    Bart bart;
    const double theirs = tune(&bart);
    const char *ours[] = {argv[1], "solve", "kspace.cfl", "-o", "ours.cfl", NULL};
    const double our_ms = best_ms(run_command, ours, 3, 1), error = error_of("ours.cfl");
    g_print(
        "| 8 coils at 256², a quarter of the lines: error with automatic c ÷ that of `bart pics` "
        "at its best λ, %g | %.4f ÷ %.4f = **%.2f** | ≤ 1 |\n",
        bart.weight, error, theirs, error / theirs);
    g_autofree char *work = g_strdup_printf(
        "the same, whole processes: `bart ecalib -c%g` and `bart pics -i%d -u%g -C%.0f`, to within "
        "%g dB of that error, ÷ `pdncg solve`",
        1 - bart.kept, bart.iterations, bart.rho, ceil(bart.cg_iterations), GOAL_DB);
    print_ratio(work, best_ms(run_bart, &bart, 3, 1), our_ms, "≥ 4");
    return 0;
}
