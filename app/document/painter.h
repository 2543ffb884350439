/* Drawing and erasing on the sampling mask. */
#pragma once

#include "app/document/live-solve.h"
#include "app/inspect/field.h"

typedef struct Painter Painter;

/* For the holes of a picture. */
typedef struct {
    bool is_held, erases;
    double diameter; /* in pixels */
} Brush;

Painter *painter_new(LiveSolve *live);
void painter_free(Painter *painter);
/* The controls may change it. */
Brush *painter_brush(Painter *painter);
/* The mask as painted so far, or else that of the run shown. NULL if it has none. */
Field *painter_mask(const Painter *painter);

/* Places and the radius are fractions of the mask's sides. A stroke that would erase the last
 * reading is ignored. With no original to measure, only readings that the file has come back. */
void painter_begin(Painter *painter, double x, double y, double radius, bool measures);
void painter_extend(Painter *painter, double x, double y);
