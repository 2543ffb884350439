/* Whole solves of the paper's problems: against PDHG, cold against warm, small against large.
 * Usage: bench-solves [PART…] */
#include "inputs.h"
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

static void race(const char *name, const char *changes, const char *target)
{
    g_autoptr(Input) input = input_from_example("phantom", changes);
    g_autoptr(Run) pdhg = input_fastest_pdhg(input, 1e-3);
    g_autofree char *best_step = pdhg_changes(pdhg);
    Entrant entrants[] = {{input, "warm-up=auto"}, {input, "warm-up=off"}, {input, best_step}};
    entrants_time(entrants, G_N_ELEMENTS(entrants), 1e-3, 2 * ROUNDS);
    for (int is_pure = 0; is_pure < 2; is_pure++) {
        g_autoptr(Run) ours = input_fastest(input, entrants[is_pure].changes, 1e-3, 1);
        g_autofree char *work =
            g_strdup_printf("%s to error 1e-3: %s (%ld PCG) ÷ PDHG (τ = %.2g, %u steps)", name,
                            is_pure ? "pure pdNCG" : "pdNCG", ours->pcg_iterations,
                            pdhg->used.pdhg_step, pdhg->history->len);
        print_ratio(work, entrants[is_pure].ms, entrants[2].ms, target);
    }
    print_ratio("one of those PDHG steps ÷ one A and one Aᵀ", entrants[2].ms / pdhg->history->len,
                operator_pair_ms(input->problem), "≤ 2");
}

static void bench_races(void)
{
    race("the phantom", "", "≤ 1");
    race("the phantom, unscrambled,", "scramble=false pattern=uniform", "≤ 0.5");
}

static void bench_warm(void)
{
    g_autoptr(Input) input = input_from_example("phantom", "warm-up=auto");
    g_autoptr(Run) cold = input_fastest(input, "", 1e-3, ROUNDS);
    g_autoptr(Engine) engine = engine_new();
    Settings before = input->settings;
    before.c *= 1.1;
    double least = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        engine_set_reference(engine, NULL, 0);
        run_unref(engine_solve(engine, input->problem, &before, false, NULL));
        engine_set_reference(engine, input_minimiser(input), 1e-2);
        g_autoptr(Run) warm = engine_solve(engine, input->problem, &input->settings, true, NULL);
        least = fmin(least, run_ms(warm));
    }
    print_ratio("the phantom after c changes by 10%: warm to 1e-2 ÷ cold to 1e-3", least,
                run_ms(cold), "≤ 0.15");
}

static double sweep_ms(const Sweep *sweep, Problem *measured, bool warm)
{
    g_autoptr(Source) source = source_from_problem("", measured);
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Problem) problem = NULL;
    double total = 0;
    for (size_t turn = 0; turn < sweep_points(sweep); turn++) {
        const size_t point = sweep_point_at_turn(sweep, turn);
        const Settings settings = sweep_settings(sweep, point);
        g_autoptr(Engine) fresh = engine_new();
        g_autoptr(Run) run =
            warm ? sweep_solve_point(sweep, point, source, &problem, engine, true, NULL)
                 : engine_solve(fresh, measured, &settings, false, NULL);
        g_assert_cmpint(run->status, ==, PDNCG_CONVERGED);
        total += run_ms(run);
    }
    return total;
}

static void bench_sweep(void)
{
    for (int is_pure = 0; is_pure < 2; is_pure++) {
        g_autoptr(Input) input =
            input_from_example("phantom", is_pure ? "warm-up=off" : "warm-up=auto");
        Sweep sweep = {input->settings};
        sweep_add_axis(&sweep, "c=1e-3:1e-1:9", NULL);
        print_ratio(
            is_pure ? "the same with pure pdNCG"
                    : "the phantom at 9 values of c from 1e-3 to 0.1: a warm sweep ÷ cold solves",
            sweep_ms(&sweep, input->problem, true), sweep_ms(&sweep, input->problem, false),
            "≤ 0.7");
    }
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

static void bench_radar(void)
{
    g_autoptr(Input) radar = input_from_example("radar", "");
    radar->minimiser =
        g_memdup2(radar->problem->truth, problem_unknowns(radar->problem) * sizeof(double));
    g_autoptr(Run) run = input_fastest(radar, "", 5.87e-4, 3);
    const double pairs =
        g_array_index(run->history, HistoryRow, run->history->len - 1).transforms / 2;
    g_print("| `radar` to relative error 5.87e-4: frame transform pairs | **%.0f** | ≤ 450 |\n",
            pairs);
    print_ratio("that solve ÷ the bare FFTs of those pairs", run_ms(run),
                pairs * gabor_fft_ms((int)problem_unknowns(radar->problem)), "≤ 2");
}

static Run *fastest_phantom(size_t side, int rounds)
{
    Input input = {.settings = example_settings(example_find("phantom", NULL))};
    g_autoptr(Source) source = source_from_original("", scene_phantom(side), side, side, false);
    g_autoptr(Problem) problem = source_problem(source, &input.settings, NULL);
    input.problem = problem;
    return input_fastest(&input, "warm-up=auto", 0, rounds);
}

static void bench_large(void)
{
    g_autoptr(Run) small = fastest_phantom(256, ROUNDS);
    g_autoptr(Run) large = fastest_phantom(1024, ROUNDS);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    print_ratio("the phantom at the default tolerance: 1024² ÷ 256²", run_ms(large), run_ms(small),
                "≤ 20");
    g_print("| peak memory at 1024² | **%ld MiB** | ≤ 1024 |\n", usage.ru_maxrss / 1024);
}

static void bench_frames(void)
{
    static const char *const PRECONDITIONERS[] = {"none", "finest-level", "inner-cg"};
    g_autoptr(Input) input = input_from_example("frame", "warm-up=off");
    g_print("\n| the `frame` example, pure pdNCG | to error 1e-3 | to error 1e-5 |\n| --- | --- | "
            "--- |\n");
    for (size_t i = 0; i < G_N_ELEMENTS(PRECONDITIONERS); i++) {
        g_autofree char *change = g_strconcat("preconditioner=", PRECONDITIONERS[i], NULL);
        g_print("| `%s` |", change);
        for (int digits = 3; digits <= 5; digits += 2) {
            g_autoptr(Run) run = input_fastest(input, change, digits == 3 ? 1e-3 : 1e-5, 2);
            g_print(" %.0f ms, %u steps, %ld PCG |", run_ms(run), run->history->len,
                    run->pcg_iterations);
        }
        g_print("\n");
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } PARTS[] = {{"large", bench_large}, {"races", bench_races}, {"warm", bench_warm},
                 {"sweep", bench_sweep}, {"radar", bench_radar}, {"frames", bench_frames}};
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    for (size_t i = 0; i < G_N_ELEMENTS(PARTS); i++)
        if (argc == 1 || g_strv_contains((const char *const *)argv + 1, PARTS[i].name))
            PARTS[i].run();
    return 0;
}
