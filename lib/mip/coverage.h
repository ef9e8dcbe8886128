/* Keeps the share of texels that pass an alpha test the same on every level, so that foliage does
 * not thin out with distance (Castaño 2010, "Computing Alpha Mipmaps"). */
#ifndef BURNISH_MIP_COVERAGE_H
#define BURNISH_MIP_COVERAGE_H

#include "image/rows.h"

/* The factor on alpha, as near to 1 as may be, that comes closest to `coverage`. */
bool coverage_scale(const Runtime *runtime, const Rows *rows, int plane, float cutoff,
                    double coverage, float *scale, Error *error);

#endif
