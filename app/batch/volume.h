/* The slices of a volume as separate problems. Each is opened when its turn comes and solved from
 * zero, so its result does not depend on which others are solved, or where. */
#pragma once

#include "app/problem/source.h"
#include "app/solving/engine.h"

#include <json-glib/json-glib.h>

typedef struct {
    Source *source;   /* the middle slice of those asked for, or the nearest that is not empty */
    Problem *problem; /* that slice's */
    Settings settings;
    Engine *engine;
    /* Called after each step of the engine; may be NULL. */
    void (*stepped)(const Engine *engine, size_t slice, void *data);
    void *data;
    char *digest; /* of what the slices share, once a folder is open */
} Volume;

void volume_clear(Volume *volume);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Volume, volume_clear)

size_t volume_length(const Volume *volume);
/* An empty slice gives a problem like the middle one's, whose readings are zero. */
Problem *volume_slice_problem(const Volume *volume, size_t slice, GError **error);
/* One c for all slices: the median of those that a few of them choose, of which none is blank.
 * Fails with G_IO_ERROR_CANCELLED if the engine is cancelled. */
bool volume_choose_c(const Volume *volume, double *c, GError **error);
/* Errors name the slice. */
Run *volume_solve_slice(const Volume *volume, size_t slice, GError **error);
/* The volume's report, from those of its slices in order. Takes the list. */
JsonObject *volume_report(const Volume *volume, JsonArray *reports);
