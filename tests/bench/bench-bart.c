/* Whole processes on the Fourier case: BART's TV reconstruction, and `pdncg` to the same PSNR.
 * Usage: bench-bart CASES PDNCG */
#include "cases.h"
#include "timing.h"

#include "app/import/result.h"
#include "app/solving/metrics.h"

#include <complex.h>
#include <glib/gstdio.h>
#include <locale.h>

static void run_command(void *arguments)
{
    g_autoptr(GError) error = NULL;
    int status = 0;
    if (g_spawn_sync(NULL, arguments, NULL,
                     G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_STDERR_TO_DEV_NULL,
                     NULL, NULL, NULL, NULL, &status, &error))
        g_spawn_check_wait_status(status, &error);
    g_assert_no_error(error);
}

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

/* Writes in the current folder, so both arguments are absolute paths. */
int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    g_autoptr(Case) mri = case_load(argv[1], "phantom256-fourier");
    write_for_bart(mri->problem);
    g_assert_true(result_write("truth.npy", mri->problem, mri->problem->truth, NULL, NULL));

    const char *bart[] = {"bart", "pics",       "-w1",    "-c",   "-u0.15",  "-i300",
                          "-R",   "T:3:0:0.01", "kspace", "coil", "picture", NULL};
    const double bart_ms = best_ms(run_command, bart, 3, 1);
    const Metrics goal = score_bart(mri->problem);

    const NumberText c = number_text(mri->settings.c, 0);
    const NumberText mu = number_text(mri->settings.mu, 0);
    const NumberText error = number_text(goal.relative_error, 0);
    const char *ours[] = {argv[2],     "solve",        mri->path,  "-o",    "picture.npy",
                          "--c",       c.text,         "--mu",     mu.text, "--reference",
                          "truth.npy", "--stop-error", error.text, NULL};
    g_autofree char *work = g_strdup_printf(
        "`phantom256-fourier` to %.1f dB, whole processes: `bart pics` ÷ `pdncg`", goal.psnr);
    print_ratio(work, bart_ms, best_ms(run_command, ours, 5, 1), "≥ 8");
    return 0;
}
