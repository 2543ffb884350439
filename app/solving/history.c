#include "app/solving/history.h"

#include <glib.h>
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
    COLUMN("warm_up_steps", INTEGER, warm_up_steps),
    COLUMN("test_iterations", INTEGER, test_iterations),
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

StepCounts history_count_steps(const HistoryRow *rows, size_t count)
{
    StepCounts counts = {0};
    for (size_t i = 0; i < count; i++) {
        counts.warm_up_steps += MIN(rows[i].warm_up_steps, G_MAXINT - counts.warm_up_steps);
        counts.own_steps += rows[i].warm_up_steps == 0;
    }
    return counts;
}
