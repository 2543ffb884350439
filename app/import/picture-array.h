/* An array as an image file would give it. */
#pragma once

#include "app/import/variables.h"

/* A list, h × w, or h × w × 3 if it has colour and `keeps_colour`. Bytes and words come out in
 * [0, 1]. Of a stack it takes the slice that --slice names. */
Array *import_picture(Import *import, Variable variable, bool keeps_colour);
/* The file's own notices, less the one about luminance if its colour was kept. */
void import_take_notices(Import *import, const DataFile *file, bool kept_colour);
