/* A linear map between vectors of reals. A and W* are both of this type. A map lives in an arena,
 * and every function that makes one returns NULL once that arena has failed. */
#pragma once

#include "core/team.h"

typedef struct Map Map;

/* (I + AᵀA/ρ)^(−power) */
typedef struct {
    double rho;
    double power; /* 1 or ½ */
} Damping;

/* No function may be given the same array as its input and its output. */
struct Map {
    size_t inputs, outputs;
    void (*forward)(Map *map, const double *x, double *y);
    void (*adjoint)(Map *map, const double *y, double *x);
    void *data;

    /* The rest is optional, and makes a solve quicker. */

    /* AᵀA·x more cheaply than the two in turn. */
    void (*normal)(Map *map, const double *x, double *out);
    /* About the diagonal of Aᵀ·diag(weights)·A. */
    void (*diagonal)(Map *map, const double *weights, double *out);
    /* The shifted solve. If `damps_roughly`, it is that of a matrix which is at least AᵀA. */
    void (*damp)(Map *map, Damping damping, const double *x, double *out);
    bool damps_roughly;
    bool is_isometry; /* AᵀA = I */
    bool is_filter;   /* a convolution, whose eigenvalues fade over many orders */
    double gram;      /* k if AAᵀ = k·I */
    double norm2;     /* at least ‖A‖² */

    /* Set by map_new. */
    PdncgTeam *team;
    double *scratch;
};

/* Where new maps live, and who runs their loops. */
typedef struct {
    Arena *arena;
    PdncgTeam *team;
} MapHome;

Map *map_new(MapHome home, Map map);

static inline void map_forward(Map *map, const double *x, double *y)
{
    map->forward(map, x, y);
}
static inline void map_adjoint(Map *map, const double *y, double *x)
{
    map->adjoint(map, y, x);
}
void map_normal(Map *map, const double *x, double *out);
static inline bool map_can_damp(const Map *map)
{
    return map->damp || map->gram > 0;
}
void map_damp(Map *map, Damping damping, const double *x, double *out);
/* Unless `*held` is `wanted` already, makes it so, and sets `factors` from AᵀA's eigenvalues. */
void damping_update(Damping *held, Damping wanted, const double *eigenvalues, size_t count,
                    double *factors);
/* Makes sure of `norm2`, by the power method if need be. `a` and `b` are scratch inputs. */
void map_measure_norm(Map *map, double *a, double *b);

/* elementary.c. Arrays are borrowed. */

Map *map_identity(MapHome home, size_t n);
/* y[j] = x[indices[j]] */
Map *map_select(MapHome home, size_t inputs, const int32_t *indices, size_t count);
/* y[j] = factors[j]·x[j] */
Map *map_diagonal(MapHome home, const double *factors, size_t n);
/* Takes out the part of x along the vector `unit`. */
Map *map_reject(MapHome home, const double *unit, size_t n);
/* Three planes to three: plane i of y is Σⱼ matrix[i][j]·(plane j of x). */
Map *map_mix(MapHome home, const double matrix[3][3], size_t pixels, double norm2);

/* compose.c */

/* outer·inner */
Map *map_chain(MapHome home, Map *outer, Map *inner);
/* The same with the outer map of `chain`, whose scratch it shares so as to stay in cache. `inner`
 * has the shape of that chain's, and offers the same. */
Map *map_chain_like(MapHome home, const Map *chain, Map *inner);
/* Applies `map` to each of `planes` consecutive inputs. */
Map *map_per_plane(MapHome home, Map *map, size_t planes);
/* The outputs of maps that share their input, one after another. They run in `parts` spans at
 * once, so maps of different spans must share no scratch and use no team. */
Map *map_stack(MapHome home, Map *const *maps, size_t count, size_t parts);

/* rectangle.c */

/* The `part` of a grid whose top left corner is at (`top`, `left`). */
Map *map_crop(MapHome home, PdncgShape grid, PdncgShape part, size_t top, size_t left);
/* Puts `part` in the top left corner of a grid of zeros. */
Map *map_pad(MapHome home, PdncgShape grid, PdncgShape part);

/* complex.c. A complex input is two planes, and a complex output has its parts side by side. */

/* Multiplies by complex `factors`, whose parts are side by side. Its output is two planes. */
Map *map_complex_diagonal(MapHome home, const double *factors, size_t n);
/* A map of real inputs, extended to complex ones. `has_complex_outputs` is about `map`. */
Map *map_complexify(MapHome home, Map *map, bool has_complex_outputs);

/* dft.c: the `rows` of the unitary DFT of a complex picture, or all of them if that is NULL. */
Map *map_complex_dft(MapHome home, PdncgShape grid, const int32_t *rows, size_t count);
