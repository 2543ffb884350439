/* Computes layers off the main thread, and keeps the latest of each. */
#pragma once

#include "app/inspect/layers.h"
#include "app/jobs/changes.h"

typedef struct LayerCache LayerCache;

LayerCache *layer_cache_new(Changes *changes);
void layer_cache_free(LayerCache *layer_cache);
void layer_cache_forget(LayerCache *layer_cache);
/* The latest field of that layer, borrowed, or NULL. If it is not yet the one for this iterate,
 * CHANGED_LAYERS follows and the caller should ask again. */
Field *layer_cache_get(LayerCache *layer_cache, Layer layer, const Run *run, Iterate *iterate);
bool layer_cache_is_working(const LayerCache *layer_cache);
