/* Keeps the share of texels that pass an alpha test the same on every level, so that foliage does
 * not thin out with distance (Castaño 2010, "Computing Alpha Mipmaps"). */
#ifndef BURNISH_MIP_COVERAGE_H
#define BURNISH_MIP_COVERAGE_H

#include "image/resample.h"

typedef struct {
    float cutoff;
    Filter filter; /* that makes the mips of alpha */
    Edges edges;
} AlphaTest;

/* For each level below `alpha`, which is one plane, finds the factor on its alpha that comes
 * closest to the top level's coverage. Of equally good factors, it takes the nearest to 1. */
bool coverage_scales(const Runtime *runtime, const Rows *alpha, AlphaTest test, int levels,
                     float *scales, Error *error);

#endif
