/* Whole processes on the MRI example: BART's TV reconstruction, and `pdncg` to the same PSNR.
 * Usage: bench-bart PDNCG */
#include "inputs.h"
#include "timing.h"

#include "app/import/result.h"
#include "app/problem/set.h"
#include "app/solving/metrics.h"

#include <complex.h>
#include <glib/gstdio.h>
#include <locale.h>

static void write_cfl(const char *name, const float complex *values, size_t side)
{
    g_autofree char *header_path = g_strconcat(name, ".hdr", NULL);
    g_autofree char *data_path = g_strconcat(name, ".cfl", NULL);
    g_autofree char *header = g_strdup_printf("# Dimensions\n%zu %zu\n", side, side);
    g_assert_true(g_file_set_contents(header_path, header, -1, NULL));
    g_assert_true(g_file_set_contents(data_path, (const char *)values,
                                      (gssize)(side * side * sizeof *values), NULL));
}

/* BART centres both k-space and the picture, which shifts the one and alternates its signs. */
static void write_for_bart(const Problem *problem)
{
    const size_t side = problem->spec.width;
    g_autofree float complex *values = g_new0(float complex, problem_unknowns(problem));
    for (size_t i = 0; i < problem->spec.row_count; i++) {
        const size_t row = (size_t)problem->spec.rows[i] / side;
        const size_t column = (size_t)problem->spec.rows[i] % side;
        const double complex reading =
            problem->b[2 * i] + (double complex)I * problem->b[2 * i + 1];
        values[(row + side / 2) % side * side + (column + side / 2) % side] =
            (float complex)((row + column) % 2 ? -reading : reading);
    }
    write_cfl("kspace", values, side);
    for (size_t i = 0; i < problem_unknowns(problem); i++)
        values[i] = 1;
    write_cfl("coil", values, side);
}

static Metrics score_bart(const Problem *problem)
{
    g_autofree char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents("picture.cfl", &bytes, &size, NULL));
    g_assert_cmpuint(size, ==, problem_unknowns(problem) * sizeof(float complex));
    g_autofree double *x = g_new(double, problem_unknowns(problem));
    for (size_t i = 0; i < problem_unknowns(problem); i++)
        x[i] = crealf(((const float complex *)bytes)[i]);
    return metrics_of(problem, x);
}

/* Of ρ from 0.02 to 0.3 and 1 to 10 CG iterations, 0.08 and the default 10 are quickest. */
static void run_bart(void *iterations)
{
    g_autofree char *limit = g_strdup_printf("-i%d", *(const int *)iterations);
    const char *bart[] = {"bart", "pics",        "-w1",    "-c",   "-u0.08",  limit,
                          "-R",   "T:3:0:0.005", "kspace", "coil", "picture", NULL};
    run_command(bart);
}

/* The goal is within this of what BART gives after as many iterations as it is usually allowed. */
static const double GOAL_DB = 0.1;

/* Writes in the current folder, so the argument is an absolute path. */
int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    g_autoptr(Input) mri = input_from_example("mri", "");
    write_for_bart(mri->problem);
    g_assert_true(set_write("mri.npz", mri->problem, NULL));
    g_assert_true(result_write("truth.npy", mri->problem, mri->problem->truth, NULL, NULL));

    int enough = 300;
    run_bart(&enough);
    const Metrics best = score_bart(mri->problem);
    for (int too_few = 0; enough - too_few > 5;) {
        int middle = (enough + too_few) / 2;
        run_bart(&middle);
        *(score_bart(mri->problem).psnr >= best.psnr - GOAL_DB ? &enough : &too_few) = middle;
    }

    const NumberText c = number_text(mri->settings.c, 0);
    const NumberText mu = number_text(mri->settings.mu, 0);
    const NumberText error = number_text(best.relative_error * pow(10, GOAL_DB / 20), 0);
    const char *ours[] = {argv[1],     "solve",        "mri.npz",  "-o",    "picture.npy",
                          "--c",       c.text,         "--mu",     mu.text, "--reference",
                          "truth.npy", "--stop-error", error.text, NULL};
    g_autofree char *work = g_strdup_printf(
        "the `mri` example to %.1f dB, whole processes: `bart pics` (%d iterations) ÷ `pdncg`",
        best.psnr - GOAL_DB, enough);
    print_ratio(work, best_ms(run_bart, &enough, 3, 1), best_ms(run_command, ours, 5, 1), "≥ 8");
    return 0;
}
