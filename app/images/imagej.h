/* What ImageJ writes into a TIFF's description. */
#pragma once

#include "app/images/stored-image.h"

bool imagej_wrote(const char *description);

/* The number of a line "KEY=NUMBER" in ImageJ's description, or else the fallback. */
double imagej_number(const char *description, const char *key, double fallback);

/* Replaces a grey frame's integers by the values that ImageJ shows for them. It keeps signed
 * numbers that way too, with 32768 added. The frame may have been left in its file. */
bool imagej_calibrate(StoredImage *image, const char *description, const char *name,
                      GPtrArray *notices, GError **error);
