#include "app/workbench/figures.h"

#include "app/workbench/portrait.h"

#include <math.h>

typedef struct {
    const char *name;
    double value;
} Figure;

static bool look_up(const Figure *figures, size_t count, const char *name, double *value)
{
    for (size_t i = 0; i < count; i++) {
        if (g_str_equal(figures[i].name, name)) {
            *value = figures[i].value;
            return true;
        }
    }
    return false;
}

static double mean_of(const Problem *problem, const double *x)
{
    double sum = 0;
    for (size_t i = 0; x && i < problem_unknowns(problem); i++)
        sum += x[i];
    return x ? round(1e6 * sum / (double)problem_unknowns(problem)) / 1e6 + 0.0 : NAN;
}

/* A run that is missing or unfinished has every figure, as NAN. */
static bool run_figure(const Run *run, const char *name, double *value)
{
    const Run none = {.history = &(GArray){0}};
    const Problem *problem = run && run->x ? run->problem : NULL;
    run = problem ? run : &none;
    double shortest = 1;
    for (guint i = 0; i < run->history->len; i++)
        shortest = MIN(shortest, g_array_index(run->history, HistoryRow, i).alpha);
    const Figure figures[] = {{"psnr", run->metrics.psnr},
                              {"ssim", run->metrics.ssim},
                              {"error", run->metrics.relative_error},
                              {"steps", run->history->len},
                              {"pcg", (double)run->pcg_iterations},
                              {"seconds", run->seconds},
                              {"c", run->used.c},
                              {"mu", run->used.mu},
                              {"rho", run->used.rho},
                              {"stages", (double)run->used.stages.count},
                              {"shortest-step", shortest},
                              {"residual", run->residual_norm},
                              {"percent", problem ? 100.0 * (double)problem_readings(problem) /
                                                        (double)problem_unknowns(problem)
                                                  : 0},
                              {"mean", mean_of(problem, run->x)},
                              {"truth-mean", mean_of(problem, problem ? problem->truth : NULL)}};
    const bool exists = look_up(figures, G_N_ELEMENTS(figures), name, value);
    if (!problem)
        *value = NAN;
    return exists;
}

/* The largest eigenvalue over the smallest, at the solution. */
static double spread(const Workbench *workbench, int side)
{
    const GArray *spectra = analyst_spectra(workbench->analyst);
    const Spectrum *last =
        spectra->len > 0 ? &g_array_index(spectra, Spectrum, spectra->len - 1) : NULL;
    return last && last->counts[side] > 0
               ? last->values[side][last->counts[side] - 1] / last->values[side][0]
               : NAN;
}

static double layer_figure(const Workbench *workbench, Layer layer)
{
    const Bench *bench = workbench->bench;
    const Field *field = inspector_get(workbench->inspector, layer, bench->shown, bench->iterate);
    if (!field || inspector_is_working(workbench->inspector))
        return NAN;
    return layer == LAYER_NAIVE ? portrait_psnr(bench->shown->problem, field->values)
                                : 100 * field->share;
}

static bool shown_figure(const Workbench *workbench, const char *name, double *value)
{
    static const char *const NAMES[] = {"spread", "preconditioned-spread", "naive-psnr",
                                        "large-percent"};
    const Run *run =
        workbench && workbench->bench->state == BENCH_IDLE ? workbench->bench->shown : NULL;
    for (int i = 0; i < (int)G_N_ELEMENTS(NAMES); i++) {
        if (g_str_equal(NAMES[i], name)) {
            *value = !run    ? NAN
                     : i < 2 ? spread(workbench, i)
                             : layer_figure(workbench, i == 2 ? LAYER_NAIVE : LAYER_SPLIT);
            return true;
        }
    }
    return run_figure(run, name, value);
}

static bool find_figure(const FigureScope *scope, const char *name, double *value)
{
    static const char *const PREFIXES[] = {"rival.", "before.",  "first.",   "last.",
                                           "best.",  "runner1.", "runner2.", "runner3."};
    const Run *runs[G_N_ELEMENTS(PREFIXES)] = {scope->rival, scope->before};
    const Workbench *workbench = scope->workbench;
    const Survey *survey = workbench ? workbench->survey : NULL;
    if (survey && survey->points > 0 && !survey->running) {
        runs[2] = survey->runs[0];
        runs[3] = survey->runs[survey->points - 1];
        runs[4] = survey_best(survey) >= 0 ? survey->runs[survey_best(survey)] : NULL;
    }
    for (guint i = 0; workbench && i < workbench->race->count; i++)
        runs[5 + i] = workbench->race->runners[i].run;
    for (size_t i = 0; i < G_N_ELEMENTS(PREFIXES); i++)
        if (g_str_has_prefix(name, PREFIXES[i]))
            return run_figure(runs[i], name + strlen(PREFIXES[i]), value);
    return shown_figure(workbench, name, value);
}

static bool read_term(const FigureScope *scope, const char *word, double *value, GError **error)
{
    return (word && (number_parse(word, value) || find_figure(scope, word, value))) ||
           app_fail(error, APP_ERROR_INPUT, "there is no figure “%s”", word ? word : "");
}

static char *fill(const FigureScope *scope, const char *text, GError **error)
{
    g_autoptr(GString) filled = g_string_new(NULL);
    for (const char *open, *close; (open = strchr(text, '{')) && (close = strchr(open, '}'));
         text = close + 1) {
        g_autofree char *name = g_strndup(open + 1, close - open - 1);
        double value = NAN;
        if (!read_term(scope, name, &value, error))
            return NULL;
        const bool is_large = fabs(value) >= 1e3 && fabs(value) < 1e9;
        g_string_append_len(filled, text, open - text);
        g_string_append(filled,
                        isnan(value)
                            ? "…"
                            : number_text(is_large ? round(value) : value, is_large ? 0 : 3).text);
    }
    return g_strconcat(filled->str, text, NULL);
}

/* A term, or two with * or + between them. Moves `words` past it. */
static bool read_side(const FigureScope *scope, char ***words, double *value, GError **error)
{
    double second = NAN;
    if (!read_term(scope, **words, value, error))
        return false;
    const char *sign = *++*words;
    if (g_strcmp0(sign, "*") != 0 && g_strcmp0(sign, "+") != 0)
        return true;
    if (!read_term(scope, *++*words, &second, error))
        return false;
    *value = *sign == '*' ? *value * second : *value + second;
    ++*words;
    return true;
}

static bool judge(const FigureScope *scope, const char *claim, bool *holds, GError **error)
{
    g_auto(GStrv) comparisons = g_strsplit(claim, ";", -1);
    *holds = true;
    for (char **comparison = comparisons; *comparison; comparison++) {
        g_auto(GStrv) all = g_regex_split_simple("\\s+", g_strstrip(*comparison), 0, 0);
        char **words = all;
        double left = NAN, right = NAN;
        if (!read_side(scope, &words, &left, error))
            return false;
        const char *sign = *words++;
        if (g_strcmp0(sign, "<") != 0 && g_strcmp0(sign, ">") != 0)
            return app_fail(error, APP_ERROR_INPUT,
                            "a claim compares with < or >, with spaces around it");
        if (!read_side(scope, &words, &right, error))
            return false;
        if (*words)
            return app_fail(error, APP_ERROR_INPUT, "“%s” follows the end of a claim", *words);
        *holds &= *sign == '<' ? left < right : left > right;
    }
    return true;
}

char *figures_fill(const FigureScope *scope, const char *text)
{
    return fill(scope, text, NULL);
}

bool figures_hold(const FigureScope *scope, const char *claim)
{
    bool holds = false;
    return judge(scope, claim, &holds, NULL) && holds;
}

bool figures_check_text(const char *text, GError **error)
{
    g_autofree char *filled = fill(&(FigureScope){0}, text ? text : "", error);
    return filled != NULL;
}

bool figures_check_claim(const char *claim, GError **error)
{
    bool holds = false;
    return !claim || judge(&(FigureScope){0}, claim, &holds, error);
}
