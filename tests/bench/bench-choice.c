/* Automatic c against the best c on a fine grid, at three scales of the readings.
 * Usage: bench-choice CASES [NAME…] */
#include "cases.h"

#include <locale.h>
#include <math.h>

enum {
    STEPS_PER_OCTAVE = 4,
    MOST_STEPS = 16
};
static const double CLEAR_DROP_DB = 0.25;

/* Walks the grid each way from the chosen c until the error has clearly risen. */
static double least_error(const Case *problem, const Run *chosen, double *best_c)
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

static void bench_case(const char *folder, const char *name)
{
    static const double SCALES[] = {1, 1e-6, 1e4};
    double least = 0;
    double worst_cost = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(SCALES); i++) {
        g_autoptr(Case) problem = case_load(folder, name);
        case_rescale(problem, SCALES[i]);
        g_autoptr(Run) chosen =
            solve_afresh(problem->problem, case_settings(problem, "c=auto mu=auto"), NULL, 0);
        if (!chosen->scale.mean_is_measured)
            return;
        g_autoptr(Run) typed = solve_afresh(problem->problem, run_exact_settings(chosen), NULL, 0);
        worst_cost = fmax(worst_cost, chosen->seconds / typed->seconds);
        if (i == 0) {
            double best_c = 0;
            least = least_error(problem, chosen, &best_c);
            g_print("| `%s` | %.2g | %.2g |", name, chosen->used.c, best_c);
        }
        g_print(" %.2f |", fmax(0, 20 * log10(chosen->metrics.relative_error / least)));
    }
    g_print(" %.1f |\n", worst_cost);
}

int main(int argc, char **argv)
{
    if (argc < 2)
        return 2;
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    g_auto(GStrv) names = argc > 2 ? g_strdupv(argv + 2) : case_names(argv[1]);
    g_print(
        "| case | chosen c | best c | dB lost | at scale 1e-6 | at scale 1e4 | time ÷ one solve |\n"
        "| --- | --- | --- | --- | --- | --- | --- |\n");
    for (size_t i = 0; names[i]; i++)
        bench_case(argv[1], names[i]);
    return 0;
}
