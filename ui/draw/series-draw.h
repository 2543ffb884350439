/* The marks that stand for a series, in the plot and in its legend. */
#pragma once

#include "ui/draw/chart.h"

void series_draw(const Series *series, const ChartFrame *frame, const Pen *pen);
void series_draw_swatch(const Series *series, const Pen *pen, Box box);
