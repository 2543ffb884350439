/* Automatic c against the best c on a fine grid, for the examples.
 * Usage: bench-choice [NAME…] */
#include "inputs.h"
#include "tests/app/solving/best-c.h"

#include <locale.h>

static const CGrid FINE_GRID = {.steps_per_octave = 4, .most_steps = 16, .clear_rise = 0.25};

static void bench_example(const char *name)
{
    g_autoptr(Input) input = input_from_example(name, "c=auto mu=auto tol=1e-3 warm-up=auto");
    g_autoptr(Run) chosen = input_fastest(input, "", 0, 1);
    input->settings = run_exact_settings(chosen);
    g_autoptr(Run) typed = input_fastest(input, "", 0, 1);
    double best_c = 0;
    const double lost = decibels_lost(chosen, FINE_GRID, &best_c);
    g_print("| `%s` | %.2g | %.2g | %.2f | %.1f |\n", name, chosen->used.c, best_c, lost,
            chosen->seconds / typed->seconds);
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
