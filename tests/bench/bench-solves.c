/* Whole solves of the reference cases: pdNCG against PDHG, cold against warm, small against large.
 * Usage: bench-solves CASES [PART…] */
#include "cases.h"
#include "timing.h"

#include "app/simulate/examples.h"
#include "app/simulate/sampling.h"
#include "app/simulate/scenes.h"
#include "app/solving/sweep.h"

#include <fftw3.h>
#include <locale.h>
#include <sys/resource.h>

enum {
    ROUNDS = 5
};

static void keep_faster(Run **best, Run *run)
{
    g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
    if (*best && (*best)->seconds <= run->seconds) {
        run_unref(run);
        return;
    }
    g_clear_pointer(best, run_unref);
    *best = run;
}

static Run *fastest(const Case *problem, const char *changes, double stop_error)
{
    Run *best = NULL;
    for (int round = 0; round < ROUNDS; round++)
        keep_faster(&best, solve_afresh(problem->problem, case_settings(problem, changes),
                                        problem->minimiser, stop_error));
    return best;
}

static double ms(const Run *run)
{
    return 1e3 * run->seconds;
}

typedef struct {
    PdncgOperator *op;
    const double *x;
    double *readings, *back;
} Pair;

static void apply_pair(void *data)
{
    const Pair *pair = data;
    pdncg_operator_forward(pair->op, pair->x, pair->readings);
    pdncg_operator_adjoint(pair->op, pair->readings, pair->back);
}

static double operator_pair_ms(const Problem *problem)
{
    PdncgTeam *team = pdncg_team_new(0, NULL);
    g_autofree double *readings = g_new(double, problem->m);
    g_autofree double *back = g_new(double, problem_unknowns(problem));
    Pair pair = {pdncg_operator_new(&problem->spec, team, NULL), problem->truth, readings, back};
    const double best = best_ms(apply_pair, &pair, ROUNDS, 200);
    pdncg_operator_free(pair.op);
    pdncg_team_free(team);
    return best;
}

static void race(const char *folder, const char *name, const char *step, const char *target)
{
    g_autoptr(Case) problem = case_load(folder, name);
    g_autofree char *first_order = g_strconcat("method=pdhg pdhg-step=", step, NULL);
    g_autoptr(Run) ours = fastest(problem, "", 1e-3);
    g_autoptr(Run) pdhg = fastest(problem, first_order, 1e-3);
    g_autofree char *work =
        g_strdup_printf("`%s` to error 1e-3: pdNCG (%u steps, %ld PCG) ÷ PDHG (τ = %s, %u steps)",
                        name, ours->history->len, ours->pcg_iterations, step, pdhg->history->len);
    print_ratio(work, ms(ours), ms(pdhg), target);
    print_ratio("one of those PDHG steps ÷ one A and one Aᵀ", ms(pdhg) / pdhg->history->len,
                operator_pair_ms(problem->problem), "≤ 2");
}

static void bench_races(const char *folder)
{
    race(folder, "phantom256", "0.1", "≤ 1");
    race(folder, "phantom256-plain", "1", "≤ 0.5");
}

static void bench_warm(const char *folder)
{
    g_autoptr(Case) problem = case_load(folder, "phantom256");
    g_autoptr(Run) cold = fastest(problem, "", 1e-3);
    g_autoptr(Run) warm = NULL;
    g_autoptr(Engine) engine = engine_new();
    Settings before = problem->settings;
    before.c *= 1.1;
    for (int round = 0; round < ROUNDS; round++) {
        engine_set_reference(engine, NULL, 0);
        run_unref(engine_solve(engine, problem->problem, &before, false, NULL));
        engine_set_reference(engine, problem->minimiser, 1e-2);
        keep_faster(&warm, engine_solve(engine, problem->problem, &problem->settings, true, NULL));
    }
    print_ratio("`phantom256` after c changes by 10%: warm to 1e-2 ÷ cold to 1e-3", ms(warm),
                ms(cold), "≤ 0.15");
}

static double sweep_ms(const Sweep *sweep, Problem *measured, bool warm)
{
    g_autoptr(Source) source = source_from_problem("", measured);
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Problem) problem = NULL;
    double total = 0;
    for (size_t turn = 0; turn < sweep_points(sweep); turn++) {
        const size_t point = sweep_point_at_turn(sweep, turn);
        g_autoptr(Run) run =
            warm ? sweep_solve_point(sweep, point, source, &problem, engine, true, NULL)
                 : solve_afresh(measured, sweep_settings(sweep, point), NULL, 0);
        g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
        total += ms(run);
    }
    return total;
}

static void bench_sweep(const char *folder)
{
    g_autoptr(Case) problem = case_load(folder, "phantom256");
    Sweep sweep = {problem->settings};
    sweep_add_axis(&sweep, "c=1e-3:1e-1:9", NULL);
    print_ratio("`phantom256` at 9 values of c from 1e-3 to 0.1: a warm sweep ÷ cold solves",
                sweep_ms(&sweep, problem->problem, true), sweep_ms(&sweep, problem->problem, false),
                "≤ 0.7");
}

static void execute_plan(void *plan)
{
    fftw_execute(plan);
}

/* The FFTs of one analysis and one synthesis: windows of 2¹⁰ … 2¹⁵ samples, half overlapped. */
static double gabor_fft_ms(int n)
{
    double total = 0;
    for (int window = 1 << 10; window <= 1 << 15; window *= 2) {
        double *real = fftw_alloc_real(2 * (size_t)window);
        fftw_complex *bins = fftw_alloc_complex((size_t)window + 1);
        fftw_plan plans[] = {fftw_plan_dft_r2c_1d(2 * window, real, bins, FFTW_MEASURE),
                             fftw_plan_dft_c2r_1d(2 * window, bins, real, FFTW_MEASURE)};
        for (int i = 0; i < 2 * window; i++)
            real[i] = 0;
        const int frames = 2 * n / window + 1;
        for (size_t i = 0; i < G_N_ELEMENTS(plans); i++) {
            total += frames * best_ms(execute_plan, plans[i], ROUNDS, 10 * frames);
            fftw_destroy_plan(plans[i]);
        }
        fftw_free(real);
        fftw_free(bins);
    }
    fftw_forget_wisdom();
    return total;
}

static void bench_radar(const char *folder)
{
    g_autoptr(Case) radar = case_load(folder, "radar");
    g_autoptr(Run) run = NULL;
    for (int round = 0; round < 3; round++)
        keep_faster(&run,
                    solve_afresh(radar->problem, radar->settings, radar->problem->truth, 5.87e-4));
    const double pairs =
        g_array_index(run->history, HistoryRow, run->history->len - 1).transforms / 2;
    g_print("| `radar` to relative error 5.87e-4: frame transform pairs | **%.0f** | ≤ 450 |\n",
            pairs);
    print_ratio("that solve ÷ the bare FFTs of those pairs", ms(run),
                pairs * gabor_fft_ms((int)problem_unknowns(radar->problem)), "≤ 2");
}

static Run *fastest_phantom(size_t side, int rounds)
{
    const Settings settings = example_settings(example_find("phantom", NULL));
    g_autoptr(Source) source = source_from_original("", scene_phantom(side), side, side, false);
    g_autoptr(Problem) problem = source_problem(source, &settings, NULL);
    Run *best = NULL;
    for (int round = 0; round < rounds; round++)
        keep_faster(&best, solve_afresh(problem, settings, NULL, 0));
    return best;
}

static void bench_large(G_GNUC_UNUSED const char *folder)
{
    g_autoptr(Run) small = fastest_phantom(256, ROUNDS);
    g_autoptr(Run) large = fastest_phantom(1024, 2);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    print_ratio("the phantom at the default tolerance: 1024² ÷ 256²", ms(large), ms(small), "≤ 40");
    g_print("| peak memory at 1024² | **%ld MiB** | ≤ 1024 |\n", usage.ru_maxrss / 1024);
}

static void bench_frames(const char *folder)
{
    static const char *const METHODS[] = {"preconditioner=none",     "preconditioner=finest-level",
                                          "preconditioner=inner-cg", "method=pdhg",
                                          "method=pdhg pdhg-step=3", "method=pdhg pdhg-step=10"};
    g_autoptr(Case) photo = case_load(folder, "photo128-frame");
    g_print("\n| `photo128-frame` | to error 1e-3 | to error 1e-5 |\n| --- | --- | --- |\n");
    for (size_t i = 0; i < G_N_ELEMENTS(METHODS); i++) {
        g_print("| `%s` |", METHODS[i]);
        for (int digits = 3; digits <= 5; digits += 2) {
            g_autoptr(Run) run = fastest(photo, METHODS[i], digits == 3 ? 1e-3 : 1e-5);
            g_print(" %.0f ms, %u steps, %ld PCG |", ms(run), run->history->len,
                    run->pcg_iterations);
        }
        g_print("\n");
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(const char *folder);
    } PARTS[] = {{"large", bench_large}, {"races", bench_races}, {"warm", bench_warm},
                 {"sweep", bench_sweep}, {"radar", bench_radar}, {"frames", bench_frames}};
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    for (size_t i = 0; argc > 1 && i < G_N_ELEMENTS(PARTS); i++)
        if (argc == 2 || g_strv_contains((const char *const *)argv + 2, PARTS[i].name))
            PARTS[i].run(argv[1]);
    return argc > 1 ? 0 : 2;
}
