#include "app/solving/run.h"

#include <math.h>

typedef enum {
    COLUMN_REAL,
    COLUMN_INTEGER,
    COLUMN_SWITCH
} ColumnType;

#define COLUMN(name, type, field)                                                                  \
    {                                                                                              \
        name, COLUMN_##type, offsetof(HistoryRow, field)                                           \
    }

static const struct {
    const char *name;
    ColumnType type;
    size_t offset;
} COLUMNS[] = {
    COLUMN("iteration", INTEGER, iteration),
    COLUMN("stage", INTEGER, stage),
    COLUMN("c", REAL, c),
    COLUMN("mu", REAL, mu),
    COLUMN("preconditioned", SWITCH, preconditioned),
    COLUMN("objective", REAL, objective),
    COLUMN("alpha", REAL, alpha),
    COLUMN("relative_step", REAL, relative_step),
    COLUMN("gradient_norm", REAL, gradient_norm),
    COLUMN("pcg_iterations", INTEGER, pcg_iterations),
    COLUMN("transforms", REAL, transforms),
    COLUMN("seconds", REAL, seconds),
    COLUMN("relative_error", REAL, truth_error),
    COLUMN("error", REAL, reference_error),
};

const char *history_column_name(size_t column)
{
    return column < G_N_ELEMENTS(COLUMNS) ? COLUMNS[column].name : NULL;
}

double history_get(const HistoryRow *row, size_t column)
{
    const void *field = (const char *)row + COLUMNS[column].offset;
    if (COLUMNS[column].type == COLUMN_REAL)
        return *(const double *)field;
    return COLUMNS[column].type == COLUMN_INTEGER ? *(const int *)field : *(const bool *)field;
}

void history_set(HistoryRow *row, size_t column, double value)
{
    void *field = (char *)row + COLUMNS[column].offset;
    if (COLUMNS[column].type == COLUMN_REAL)
        *(double *)field = value;
    else if (COLUMNS[column].type == COLUMN_INTEGER)
        *(int *)field = (int)fmin(G_MAXINT, fmax(0, value));
    else
        *(bool *)field = value != 0;
}

Iterate *iterate_new(void)
{
    return g_atomic_rc_box_new0(Iterate);
}
Iterate *iterate_ref(Iterate *iterate)
{
    return g_atomic_rc_box_acquire(iterate);
}

static void iterate_clear(void *data)
{
    Iterate *iterate = data;
    g_free(iterate->x);
    g_free(iterate->g);
    g_free(iterate->pcg_residuals);
    g_free(iterate->ritz);
}

void iterate_unref(Iterate *iterate)
{
    g_atomic_rc_box_release_full(iterate, iterate_clear);
}

Run *run_new(Problem *problem, const Settings *asked)
{
    Run *run = g_atomic_rc_box_new0(Run);
    run->problem = problem_ref(problem);
    run->asked = run->used = *asked;
    run->history = g_array_new(FALSE, FALSE, sizeof(HistoryRow));
    run->trials = g_array_new(FALSE, FALSE, sizeof(PdncgTrial));
    run->iterates = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
    run->warnings = warnings_new();
    run->metrics = (Metrics){NAN, NAN, NAN, 1};
    return run;
}

Run *run_snapshot(const Run *run)
{
    Run *copy = g_atomic_rc_box_new(Run);
    *copy = *run;
    problem_ref(copy->problem);
    if (copy->start)
        iterate_ref(copy->start);
    copy->name = NULL;
    copy->pinned = false;
    copy->x = NULL;
    copy->x_owner = NULL;
    copy->history = g_array_copy(run->history);
    copy->trials = g_array_copy(run->trials);
    copy->iterates = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
    copy->warnings = warnings_new();
    warnings_extend(copy->warnings, run->warnings);
    return copy;
}

Run *run_ref(Run *run)
{
    return g_atomic_rc_box_acquire(run);
}

static void run_clear(void *data)
{
    Run *run = data;
    g_free(run->name);
    problem_unref(run->problem);
    g_clear_pointer(&run->start, iterate_unref);
    g_array_unref(run->history);
    g_array_unref(run->trials);
    g_ptr_array_unref(run->iterates);
    g_ptr_array_unref(run->warnings);
    if (run->x_owner)
        run_unref(run->x_owner);
    else
        g_free(run->x);
}

void run_unref(Run *run)
{
    g_atomic_rc_box_release_full(run, run_clear);
}

const char *run_status_name(const Run *run)
{
    return run->reached ? "reached" : pdncg_status_name(run->status);
}

Settings run_exact_settings(const Run *run)
{
    Settings settings = run->asked;
    settings.model = run->used.model;
    settings.c = run->used.c;
    return settings;
}
