#ifndef BURNISH_LIGHT_PREFILTER_KERNELS_H
#define BURNISH_LIGHT_PREFILTER_KERNELS_H

#include "light/prefilter.h"

enum { MOST_TILE_SIDE = 16, MOST_TILE_TEXELS = MOST_TILE_SIDE * MOST_TILE_SIDE };

/* A square of output texels that gather from the same patches. */
typedef struct {
    LobeModel model;
    float alpha2;
    int count;
    float normal[3][MOST_TILE_TEXELS];
    float sum[4][MOST_TILE_TEXELS]; /* weighted red, green and blue, and the weights */
} Tile;

typedef void PatchGatherer(const Patch *const *patches, int count, Tile *tile);
DECLARE_KERNEL(PatchGatherer, gather_patches);

#endif
