/* Everyday problems on one photo: against PDHG, against another build of the command, and with
 * colour or bounds.
 * Usage: bench-photos PHOTO PDNCG OLDER-PDNCG [PART…]. It writes in the current folder. */
#include "inputs.h"
#include "timing.h"

#include "app/problem/set.h"

#include <json-glib/json-glib.h>
#include <locale.h>

enum {
    ROUNDS = 7
};

static const struct {
    const char *name, *settings;
} PROBLEMS[] = {
    {"DCT", "operator=dct c=4e-3"},
    {"scrambled DCT", "operator=dct scramble=true c=4e-3"},
    {"radial Fourier", "operator=fourier pattern=radial c=4e-3"},
    {"Cartesian Fourier", "operator=fourier pattern=cartesian c=4e-3"},
    {"coarsest Walsh", "operator=walsh pattern=lowest ratio=0.1 c=200"},
    {"inpainting", "operator=pixels ratio=0.3 c=1e-3"},
    {"denoising", "operator=pixels ratio=1 noise-psnr=22 c=0.05"},
    {"blur", "operator=blur ratio=1 c=1e-4"},
    {"Haar frame", "operator=dct scramble=true model=haar-frame c=1e-3"},
};
static const size_t COUNT = G_N_ELEMENTS(PROBLEMS);

static Input *everyday(const char *photo, size_t index, const char *more)
{
    g_autofree char *changes =
        g_strjoin(" ", "noise-psnr=40 mu=1e-4", PROBLEMS[index].settings, more, NULL);
    return input_from_photo(photo, changes);
}

static void race(const char *photo, double error, int rounds)
{
    double logs = 0, count = 0;
    g_print("\n| to error %.0e, ms | pdNCG | pure pdNCG | PDHG, best step | PDHG, automatic | "
            "pdNCG ÷ best step |\n"
            "| --- | --- | --- | --- | --- | --- |\n",
            error);
    for (size_t i = 0; i < COUNT; i++) {
        g_autoptr(Input) input = everyday(photo, i, "");
        g_autoptr(Run) tuned = input_fastest_pdhg(input, error);
        g_autofree char *best_step = pdhg_changes(tuned);
        Entrant entrants[] = {{input, ""},
                              {input, "warm-up=off"},
                              {input, best_step},
                              {input, "method=pdhg max-iterations=4000"}};
        entrants_time(entrants, G_N_ELEMENTS(entrants), error, rounds);
        const double ratio = entrants[0].ms / entrants[2].ms;
        g_print("| %s |", PROBLEMS[i].name);
        for (size_t k = 0; k < G_N_ELEMENTS(entrants); k++)
            g_print(isfinite(entrants[k].ms) ? " %.0f |" : " never |", entrants[k].ms);
        g_print(tuned ? " %.2f |\n" : " |\n", ratio);
        logs += tuned ? log(ratio) : 0;
        count += tuned != NULL;
    }
    g_print("| geometric mean | | | | | **%.2f** |\n", exp(logs / count));
}

static void bench_rough(char **argv)
{
    race(argv[1], 1e-3, ROUNDS);
}

static void bench_fine(char **argv)
{
    race(argv[1], 1e-5, 2);
}

typedef struct {
    double ms, psnr;
} Outcome;

static Outcome solve_by_command(const char *command, const char *model)
{
    const char *arguments[] = {command, "solve", "set.npz",  "--model",     model,
                               "-o",    "x.npy", "--report", "report.json", NULL};
    Outcome best = {INFINITY};
    for (int round = 0; round < 2; round++) {
        run_command(arguments);
        g_autoptr(JsonParser) parser = json_parser_new();
        g_assert_true(json_parser_load_from_file(parser, "report.json", NULL));
        JsonObject *report = json_node_get_object(json_parser_get_root(parser));
        best.ms = fmin(best.ms, 1e3 * json_object_get_double_member(report, "seconds"));
        best.psnr = json_object_get_double_member(report, "psnr");
    }
    return best;
}

static void bench_automatic(char **argv)
{
    double logs = 0;
    if (!*argv[3])
        return;
    g_print("\n| with automatic c | ms | release 1.0, ms | times faster | dB gained |\n"
            "| --- | --- | --- | --- | --- |\n");
    for (size_t i = 0; i < COUNT; i++) {
        g_autoptr(Input) input = everyday(argv[1], i, "");
        g_assert_true(set_write("set.npz", input->problem, NULL));
        const Outcome ours = solve_by_command(argv[2], input->settings.model);
        const Outcome older = solve_by_command(argv[3], input->settings.model);
        g_print("| %s | %.0f | %.0f | %.1f | %.2f |\n", PROBLEMS[i].name, ours.ms, older.ms,
                older.ms / ours.ms, ours.psnr - older.psnr);
        logs += log(older.ms / ours.ms);
    }
    g_print("| geometric mean | | | **%.1f** | |\n", exp(logs / (double)COUNT));
}

static void bench_general(char **argv)
{
    static const char *const CHANGES[][2] = {{"colour ÷ grey", "colour=true"},
                                             {"0.2 ≤ x ≤ 0.6 ÷ free", "min=0.2 max=0.6"}};
    g_autoptr(Input) plain = everyday(argv[1], 1, "");
    print_heading();
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(CHANGES); i++) {
        const char *method = i % 2 ? "warm-up=off" : "";
        g_autoptr(Input) input = everyday(argv[1], 1, CHANGES[i / 2][1]);
        Entrant entrants[] = {{input, method}, {plain, method}};
        entrants_time(entrants, 2, 1e-3, ROUNDS);
        g_autofree char *work = g_strdup_printf("scrambled DCT to error 1e-3%s: %s",
                                                i % 2 ? ", pure pdNCG" : "", CHANGES[i / 2][0]);
        print_ratio(work, entrants[0].ms, entrants[1].ms, "≤ 3");
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(char **argv);
    } PARTS[] = {{"rough", bench_rough},
                 {"fine", bench_fine},
                 {"automatic", bench_automatic},
                 {"general", bench_general}};
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    for (size_t i = 0; argc > 3 && i < G_N_ELEMENTS(PARTS); i++)
        if (argc == 4 || g_strv_contains((const char *const *)argv + 4, PARTS[i].name))
            PARTS[i].run(argv);
    return argc > 3 ? 0 : 2;
}
