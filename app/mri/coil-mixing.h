/* New coils as sums of the old. The readings and the maps are mixed alike, so the picture that fits
 * them keeps its units. */
#pragma once

#include "app/mri/coil-data.h"

/* Makes the coils' noise independent and equal, keeping its mean power. `noise` holds samples of it
 * for each coil. False, with nothing changed, if they do not determine its covariance. */
bool coils_whiten(CoilData *scan, CoilData *maps, const CoilData *noise);
/* Keeps the principal components of the coils: `least` of them, and more until they hold `share` of
 * the energy in the centre of k-space. Returns the share that they hold. */
double coils_compress(CoilData *scan, CoilData *maps, size_t least, double share);
