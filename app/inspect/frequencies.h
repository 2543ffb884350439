/* A signal's frequencies in decibels, from zero to half the sampling rate. */
#pragma once

#include "app/inspect/field.h"

/* A sine of amplitude 1 reads 0 dB. Both return NULL if there is no memory for the transform. */
Field *signal_spectrum(const double *signal, size_t length);
/* Time runs across and frequency upwards. The colours span 100 dB below the peak. */
Field *signal_spectrogram(const double *signal, size_t length);
