#include "inputs.h"

#include "app/import/import.h"
#include "app/simulate/examples.h"
#include "app/simulate/sampling.h"
#include "app/simulate/scenes.h"

enum {
    SIDE = 256,
    MOST_PDHG_STEPS = 4000
};

static Settings changed(Settings settings, const char *changes)
{
    g_autoptr(GError) error = NULL;
    settings_apply(&settings, changes, &error);
    g_assert_no_error(error);
    return settings;
}

static Input *input_new(const Source *source, Settings settings)
{
    g_autoptr(GError) error = NULL;
    Input *input = g_new0(Input, 1);
    input->settings = settings;
    input->problem = source_problem(source, &settings, &error);
    g_assert_no_error(error);
    return input;
}

Input *input_from_example(const char *name, const char *changes)
{
    const Example *example = example_find(name, NULL);
    g_autoptr(Source) source = example_source(example, NULL);
    return input_new(source, changed(example_settings(example), changes));
}

static Source *tinted(const double *grey, size_t height, size_t width)
{
    g_autoptr(Array) array = array_new("", ARRAY_REAL, 3, (const size_t[]){height, width, 3}, NULL);
    for (size_t i = 0; i < height * width; i++) {
        const double warmth = 0.2 * (double)(i % width) / (double)width;
        array->values[3 * i] = grey[i] * (0.8 + warmth);
        array->values[3 * i + 1] = grey[i] * (0.8 + 0.2 * grey[i]);
        array->values[3 * i + 2] = grey[i] * (1 - warmth);
    }
    g_autoptr(Problem) content = original_from_array(array, NULL);
    return source_from_problem("", content);
}

Input *input_from_photo(const char *path, const char *changes)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Source) source =
        *path ? source_open(path, NULL, NULL, &error)
              : source_from_original("", scene_harbour(SIDE), SIDE, SIDE, false);
    g_assert_no_error(error);
    Settings settings = changed(settings_defaults(), changes);
    settings.size = SIDE;
    const Problem *content = source->content;
    g_autoptr(Source) colour =
        settings.colour && problem_planes(content) == 1
            ? tinted(content->truth, content->spec.height, content->spec.width)
            : NULL;
    return input_new(colour ? colour : source, settings);
}

void input_free(Input *input)
{
    problem_unref(input->problem);
    g_free(input->minimiser);
    g_free(input);
}

Settings input_settings(const Input *input, const char *changes)
{
    return changed(input->settings, changes);
}

static Run *solve_afresh(Input *input, const Settings *settings, const double *reference,
                         double error)
{
    g_autoptr(Engine) engine = engine_new();
    engine_set_reference(engine, reference, error);
    Run *run = engine_solve(engine, input->problem, settings, false, NULL);
    if (run && run->status != PDNCG_CONVERGED)
        g_clear_pointer(&run, run_unref);
    return run;
}

const double *input_minimiser(Input *input)
{
    if (!input->minimiser) {
        const Settings settings = input_settings(input, "tol=1e-7");
        g_autoptr(Run) run = solve_afresh(input, &settings, NULL, 0);
        g_assert_nonnull(run);
        input->minimiser = g_memdup2(run->x, problem_unknowns(input->problem) * sizeof(double));
    }
    return input->minimiser;
}

static Run *fastest(Input *input, const Settings *settings, double error, int rounds)
{
    const double *reference = error > 0 ? input_minimiser(input) : NULL;
    Run *best = NULL;
    for (int round = 0; round < rounds; round++) {
        g_autoptr(Run) run = solve_afresh(input, settings, reference, error);
        if (!run)
            break;
        if (run_ms(run) < run_ms(best)) {
            Run *slower = best;
            best = run;
            run = slower;
        }
    }
    return best;
}

Run *input_fastest(Input *input, const char *changes, double error, int rounds)
{
    const Settings settings = input_settings(input, changes);
    return fastest(input, &settings, error, rounds);
}

void entrants_time(Entrant *entrants, size_t count, double error, int rounds)
{
    for (size_t turn = 0; turn < rounds * count; turn++) {
        Entrant *entrant = &entrants[turn % count];
        g_autoptr(Run) run = input_fastest(entrant->input, entrant->changes, error, 1);
        entrant->ms = fmin(turn < count ? INFINITY : entrant->ms, run_ms(run));
    }
}

char *pdhg_changes(const Run *run)
{
    return g_strdup_printf("method=pdhg max-iterations=%d pdhg-step=%.17g", MOST_PDHG_STEPS,
                           run ? run->used.pdhg_step : 1);
}

/* Walks out from the usual best step. No trial may take more steps than the best so far. */
Run *input_fastest_pdhg(Input *input, double error)
{
    Run *winner = NULL;
    Settings best = input_settings(input, "method=pdhg");
    best.max_iterations = MOST_PDHG_STEPS;
    best.pdhg_step = 0.012 / best.c;
    const double usual = best.pdhg_step;
    for (int turn = 0, misses[2] = {0}; turn < 24; turn++) {
        const int side = turn % 2;
        const int halves = side ? (turn + 1) / 2 : -turn / 2;
        if (misses[side] >= 2)
            continue;
        Settings trial = best;
        trial.pdhg_step = usual * exp2(halves / 2.0);
        g_autoptr(Run) run = fastest(input, &trial, error, 1);
        misses[side] = run ? 0 : misses[side] + (best.max_iterations < MOST_PDHG_STEPS);
        if (run) {
            best = trial;
            best.max_iterations = (int)run->history->len;
            g_clear_pointer(&winner, run_unref);
            winner = g_steal_pointer(&run);
        }
    }
    return winner;
}
