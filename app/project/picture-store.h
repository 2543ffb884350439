/* A picture's problem in a project. A measurement set would lose its depth, profile and place, and
 * cannot be as large as a picture in tiles. */
#pragma once

#include "app/formats/data-file.h"
#include "app/formats/npz.h"
#include "app/project/manifest.h"

/* `object` describes the problem, and its entries begin with `prefix`. */
void picture_store(NpzWriter *archive, const char *prefix, JsonObject *object,
                   const Problem *problem);
bool picture_is_stored(JsonObject *object);
/* NULL if it is damaged. */
Problem *picture_load(const DataFile *file, const char *prefix, JsonObject *object);
