/* A linear or logarithmic axis, with round ticks. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *label; /* static */
    bool logarithmic;
    bool whole;       /* ticks fall on whole numbers */
    double low, high; /* equal: follow the data */
    bool reversed;    /* drawn from high to low */
    double band;      /* the share of its length into which the values below 0 are squeezed; or 0 */
} Axis;

enum {
    AXIS_MAX_TICKS = 24
};

typedef struct {
    double value;
    char markup[48];
} Tick;

bool axis_can_show(const Axis *axis, double value);
/* Sets the ends a little beyond the data's. `least > most` means that there is none. */
void axis_fit(Axis *axis, double least, double most);
double axis_fraction(const Axis *axis, double value);
double axis_value(const Axis *axis, double fraction);
/* The same along the drawn axis, which may be reversed or have a band. */
double axis_place(const Axis *axis, double value);
double axis_at_place(const Axis *axis, double place);
/* About `wanted` ticks, or fewer. */
size_t axis_ticks(const Axis *axis, double wanted, Tick ticks[AXIS_MAX_TICKS]);
