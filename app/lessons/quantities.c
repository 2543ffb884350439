#include "app/lessons/quantities.h"

#include "app/jobs/timeline.h"

#include <math.h>

typedef struct {
    const char *name;
    double value;
} Quantity;

static bool look_up(const Quantity *quantities, size_t count, const char *name, double *value)
{
    for (size_t i = 0; i < count; i++) {
        if (g_str_equal(quantities[i].name, name)) {
            *value = quantities[i].value;
            return true;
        }
    }
    return false;
}

/* To six places, so that rounding error reads as 0. */
static double mean_of(const Problem *problem, const double *x)
{
    double sum = 0;
    for (size_t i = 0; x && i < problem_unknowns(problem); i++)
        sum += x[i];
    return x ? round(1e6 * sum / (double)problem_unknowns(problem)) / 1e6 + 0.0 : NAN;
}

static double extreme_of(const Problem *problem, const double *x, double (*pick)(double, double))
{
    double extreme = x[0];
    for (size_t i = 1; i < problem_unknowns(problem); i++)
        extreme = pick(extreme, x[i]);
    return extreme;
}

static double median_step_length(const GArray *history)
{
    double median = 0;
    for (guint i = 0; i < history->len; i++) {
        const double alpha = g_array_index(history, HistoryRow, i).alpha;
        guint shorter = 0;
        for (guint k = 0; k < history->len; k++)
            shorter += g_array_index(history, HistoryRow, k).alpha < alpha;
        if (2 * shorter < history->len)
            median = MAX(median, alpha);
    }
    return median;
}

/* A run that is missing or unfinished has every quantity, as NAN. */
static bool run_quantity(const Run *run, const char *name, double *value)
{
    const Run none = {.history = &(GArray){0}};
    const Problem *problem = run && run->x ? run->problem : NULL;
    run = problem ? run : &none;
    const double readings = problem ? (double)problem_readings(problem) : 0;
    const Quantity quantities[] = {
        {"psnr", run->metrics.psnr},
        {"ssim", run->metrics.ssim},
        {"error", run->metrics.relative_error},
        {"steps", run->history->len},
        {"newton-steps", run_count_steps(run).own_steps},
        {"warm-up-steps", run_count_steps(run).warm_up_steps},
        {"pcg", (double)run->pcg_iterations},
        {"seconds", run->seconds},
        {"c", run->used.c},
        {"mu", run->used.mu},
        {"rho", run->used.rho},
        {"stages", (double)run->used.stages.count},
        {"step-length", problem && run_is_first_order(run) ? 1 : median_step_length(run->history)},
        {"misfit", run->residual_norm},
        {"percent", problem ? 100 * readings / (double)problem_pixels(problem) : 0},
        {"mean", problem ? mean_of(problem, run->x) : 0},
        {"least", problem ? extreme_of(problem, run->x, fmin) : 0},
        {"most", problem ? extreme_of(problem, run->x, fmax) : 0},
        {"truth-mean", problem ? mean_of(problem, problem->truth) : 0},
    };
    const bool exists = look_up(quantities, G_N_ELEMENTS(quantities), name, value);
    if (!problem)
        *value = NAN;
    return exists;
}

/* Of the system at the solution. Where complete spectra come unasked, Ritz values do not count. */
static double spread(const Workbench *workbench, int side)
{
    const Run *run = live_solve_shown(workbench->live);
    const GPtrArray *spectra = run->spectra;
    if (spectra->len == 0)
        return NAN;
    const Spectrum *last = spectra->pdata[spectra->len - 1];
    const size_t count = last->counts[side];
    if (count == 0 || last->system <= (int)run->history->len ||
        (!last->complete && problem_unknowns(run->problem) <= AUTOMATIC_SPECTRUM))
        return NAN;
    return last->values[side][count - 1] / last->values[side][0];
}

/* How far below the highest peak lies the highest that is a fiftieth of the band away from it. */
static double second_peak(const Field *spectrum)
{
    const double *levels = spectrum->values;
    size_t top = 0;
    for (size_t i = 0; i < spectrum->width; i++)
        top = levels[i] > levels[top] ? i : top;
    double second = NAN;
    for (size_t i = 0; i < spectrum->width; i++)
        if (50 * (MAX(i, top) - MIN(i, top)) > spectrum->width)
            second = fmax(second, levels[i]);
    return levels[top] - second;
}

static double layer_quantity(const Workbench *workbench, int layer)
{
    const LiveSolve *live = workbench->live;
    const Field *field = layer_cache_get(workbench->layer_cache, layer, live_solve_shown(live),
                                         live_solve_iterate(live));
    if (!field || layer_cache_is_working(workbench->layer_cache))
        return NAN;
    if (layer == LAYER_NAIVE)
        return field->psnr;
    return layer == LAYER_SPECTRUM ? second_peak(field) : 100 * field->share;
}

/* Figures that only the run shown has. */
typedef struct {
    const char *name;
    double (*compute)(const Workbench *workbench, int variant);
    int variant;
} Insight;

static const Insight *find_insight(const char *name)
{
    static const Insight INSIGHTS[] = {
        {"spread", spread, 0},
        {"preconditioned-spread", spread, 1},
        {"naive-psnr", layer_quantity, LAYER_NAIVE},
        {"large-percent", layer_quantity, LAYER_SPLIT},
        {"second-peak", layer_quantity, LAYER_SPECTRUM},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(INSIGHTS); i++)
        if (g_str_equal(INSIGHTS[i].name, name))
            return &INSIGHTS[i];
    return NULL;
}

bool quantity_needs_spectra(const char *name)
{
    const Insight *insight = find_insight(name);
    return insight && insight->compute == spread;
}

bool quantity_read(const Workbench *workbench, const Run *rival, const char *name, double *value)
{
    static const char *const PREFIXES[] = {"rival.",   "first.",   "last.",   "best.",
                                           "runner1.", "runner2.", "runner3."};
    const Run *runs[G_N_ELEMENTS(PREFIXES)] = {rival};
    const SweepJob *sweep_job = workbench ? workbench->sweep_job : NULL;
    if (sweep_job && sweep_job->points > 0 && sweep_job->solved == sweep_job->points) {
        runs[1] = sweep_job->runs[0];
        runs[2] = sweep_job->runs[sweep_job->points - 1];
        runs[3] = sweep_job->best >= 0 ? sweep_job->runs[sweep_job->best] : NULL;
    }
    for (guint i = 0; workbench && i < workbench->race->count; i++)
        runs[4 + i] = workbench->race->runners[i].run;
    for (size_t i = 0; i < G_N_ELEMENTS(PREFIXES); i++)
        if (g_str_has_prefix(name, PREFIXES[i]))
            return run_quantity(runs[i], name + strlen(PREFIXES[i]), value);

    const bool is_idle = workbench && live_solve_state(workbench->live) == LIVE_IDLE;
    const Run *shown = is_idle ? live_solve_shown(workbench->live) : NULL;
    const Insight *insight = find_insight(name);
    if (insight)
        *value = shown ? insight->compute(workbench, insight->variant) : NAN;
    return insight || run_quantity(shown, name, value);
}
