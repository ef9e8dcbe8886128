/* Sums a sky's patches under a lobe, for a few directions at a time. */
#ifndef BURNISH_LIGHT_SKY_GATHER_H
#define BURNISH_LIGHT_SKY_GATHER_H

#include "light/prefilter_kernels.h"

typedef struct {
    const SkyTree *tree;
    SkyLobe lobe;
    PatchGatherer *kernel;
} SkyBlur;

SkyBlur sky_blur(Simd simd, const SkyTree *tree, LobeModel model, float alpha2);

/* The blurred sky in up to MOST_TILE_TEXELS unit directions. They share one choice of patches, so
 * the closer together they lie, the less each costs. */
void sky_gather(const SkyBlur *blur, const Vec3 *directions, int count, Vec3 *colors);

#endif
