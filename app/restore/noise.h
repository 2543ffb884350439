/* Measuring a picture's noise, correlated or not, where the picture is flattest. docs/pictures.md
 * has the method. */
#pragma once

#include "app/problem/problem.h"

/* None is below a small share of the contrast, and the contrast is never zero. */
Noise noise_measure(const Problem *problem);
