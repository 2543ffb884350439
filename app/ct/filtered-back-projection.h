/* The classical reconstruction, with the ramp filter (Kak and Slaney, Principles of Computerized
 * Tomographic Imaging, chapter 3). */
#pragma once

#include "app/ct/sinogram.h"

/* Fills `picture`. Pixels that the detector is too narrow to see in every view are zero. */
bool filtered_back_projection(const Sinogram *sinogram, PdncgShape shape, double *picture,
                              GError **error);
