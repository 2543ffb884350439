/* Computes layers off the main thread, and keeps the latest of each. */
#pragma once

#include "app/workbench/changes.h"
#include "app/workbench/layers.h"

typedef struct Inspector Inspector;

Inspector *inspector_new(Changes *changes);
void inspector_free(Inspector *inspector);
void inspector_forget(Inspector *inspector);
/* The latest field of that layer, borrowed, or NULL. If it is not yet the one for this iterate,
 * CHANGED_LAYERS follows and the caller should ask again. */
Field *inspector_get(Inspector *inspector, Layer layer, const Run *run, Iterate *iterate);
bool inspector_is_working(const Inspector *inspector);
