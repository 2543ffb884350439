/* A grid of runs over one or two of c, mu, rho, residual, chroma, ratio and noise-psnr. */
#pragma once

#include "app/problem/source.h"
#include "app/solving/engine.h"

enum {
    SWEEP_MAX_AXES = 2,
    SWEEP_MAX_COUNT = 1000
};

typedef struct {
    const Setting *setting;
    double first, last;
    size_t count;
} SweepAxis;

/* A plain value. Points are numbered from 0, the last axis running fastest. */
typedef struct {
    Settings base;
    SweepAxis axes[SWEEP_MAX_AXES];
    size_t axis_count;
} Sweep;

/* Adds an axis from "c=1e-3:1e-1:9". */
bool sweep_add_axis(Sweep *sweep, const char *text, GError **error);
/* Fails if a sampling setting varies and the source is already measured. */
bool sweep_check(const Sweep *sweep, const Source *source, GError **error);
size_t sweep_points(const Sweep *sweep);
double sweep_axis_value(const SweepAxis *axis, size_t position);
size_t sweep_position(const Sweep *sweep, size_t point, size_t axis);
Settings sweep_settings(const Sweep *sweep, size_t point);
/* The point to solve at this turn, in an order that keeps neighbours together for warm starts. */
size_t sweep_point_at_turn(const Sweep *sweep, size_t turn);
/* Whether only the answers matter. A sweep of rho compares iterations, so it starts cold. */
bool sweep_prefers_warm(const Sweep *sweep);
bool sweep_varies_only_work(const Sweep *sweep);
/* The point with the best PSNR and, of those that share its result, the fewest PCG iterations; or
 * -1. `runs` is by point, with NULL where it is not solved. */
int sweep_best_point(const Sweep *sweep, Run *const *runs);
/* `*problem` caches the last point's problem; begin with NULL and unref it at the end. */
Run *sweep_solve_point(const Sweep *sweep, size_t point, const Source *source, Problem **problem,
                       Engine *engine, bool warm, GError **error);
