/* Automatic c against the best c on a fine grid, for the examples.
 * Usage: bench-choice [NAME…] */
#include "inputs.h"

#include <locale.h>
#include <math.h>

enum {
    STEPS_PER_OCTAVE = 4,
    MOST_STEPS = 16
};
static const double CLEAR_DROP_DB = 0.25;

/* Walks the grid each way from the chosen c until the error has clearly risen. */
static double least_error(const Input *problem, const Run *chosen, double *best_c)
{
    g_autoptr(Engine) engine = engine_new();
    Settings settings = run_exact_settings(chosen);
    double least = chosen->metrics.relative_error;
    *best_c = settings.c;
    for (int way = -1; way <= 1; way += 2) {
        double error = least;
        for (int step = 1; step <= MOST_STEPS && 20 * log10(error / least) < CLEAR_DROP_DB;
             step++) {
            settings.c = chosen->used.c * exp2((double)(way * step) / STEPS_PER_OCTAVE);
            g_autoptr(Run) run = engine_solve(engine, problem->problem, &settings, true, NULL);
            error = run->metrics.relative_error;
            *best_c = error < least ? settings.c : *best_c;
            least = fmin(least, error);
        }
    }
    return least;
}

static void bench_example(const char *name)
{
    g_autoptr(Input) input = input_from_example(name, "c=auto mu=auto tol=1e-3 warm-up=auto");
    g_autoptr(Run) chosen = input_fastest(input, "", 0, 1);
    input->settings = run_exact_settings(chosen);
    g_autoptr(Run) typed = input_fastest(input, "", 0, 1);
    double best_c = 0;
    const double least = least_error(input, chosen, &best_c);
    g_print("| `%s` | %.2g | %.2g | %.2f | %.1f |\n", name, chosen->used.c, best_c,
            20 * log10(chosen->metrics.relative_error / least), chosen->seconds / typed->seconds);
}

int main(int argc, char **argv)
{
    static const char *const NAMES[] = {"phantom", "single-pixel", "mri", "inpaint", "frame", NULL};
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    g_print("\n| example | chosen c | best c | dB lost | time ÷ one solve |\n"
            "| --- | --- | --- | --- | --- |\n");
    for (const char *const *name = argc > 1 ? (const char *const *)argv + 1 : NAMES; *name; name++)
        bench_example(*name);
    return 0;
}
