/* Tiles of a sweep: its pictures, a metric over its points, and the L-curve. */
#pragma once

#include "app/jobs/sweep-job.h"
#include "ui/draw/tile.h"

typedef enum {
    METRIC_PSNR,
    METRIC_SSIM,
    METRIC_ERROR,
    METRIC_STEPS,
    METRIC_PCG,
    METRIC_SECONDS,
    METRIC_RESIDUAL,
    METRIC_COUNT,
} Metric;

/* Ended by NULL. */
extern const char *const METRIC_TITLES[METRIC_COUNT + 1];

Tile *sweep_picture(const SweepJob *sweep_job, size_t point);
/* A curve over one axis, or a heat map over two. */
Tile *sweep_metric_tile(const SweepJob *sweep_job, Metric metric);
/* The point nearest to a place in that tile. */
size_t sweep_metric_point(const SweepJob *sweep_job, Point at);
bool sweep_varies_c(const SweepJob *sweep_job);
Tile *sweep_l_curve(const SweepJob *sweep_job);
/* The point drawn at exactly that place on the L-curve, or −1. */
int sweep_l_curve_point(const SweepJob *sweep_job, Point at);
