/* How the grid Cholesky divides its work and memory. */
#pragma once

#include "preconditioners/kernels.h"

enum {
    MAX_LANES = 8,
    MAX_TASKS = 2 * TEAM_MAX_THREADS,
    MAX_WAVES = 8
};

/* Tiles that are factorised together, one in each lane. */
typedef struct {
    const Front *tiles[MAX_LANES];
    size_t count;
    float *factor;
    double *grid; /* the solve's vector over the tile plan's pixels */
} Batch;

/* For a front that is a tile. */
typedef struct {
    Batch *batch;
    size_t lane;
    int32_t *pixel; /* each border row's pixel in the tile plan */
    int32_t *row;   /* and its row in that plan's last front */
} TileLink;

/* Consecutive fronts for one thread: a subtree in the first wave, a single front in later ones. */
typedef struct {
    size_t begin, end;
    double *tile_planes, *tile_work;
} Task;

typedef struct {
    PdncgTeam *team;
    const CholeskyKernels *kernels;
    Dissection plan, tile_plan;
    TileLink *links; /* by front */
    Task tasks[MAX_TASKS];
    size_t first_task[MAX_WAVES + 1], waves;
    double *work, *vectors;
    float *factor;
    double scale; /* 1/ρ */
} Cholesky;

/* The kernels that this processor can run, fastest first; NULL past the last. */
const CholeskyKernels *cholesky_kernels(size_t index);
/* Lives in the arena, which a failure marks. */
Cholesky *cholesky_new(Arena *arena, PdncgTeam *team, size_t height, size_t width, bool slants,
                       const CholeskyKernels *kernels);
