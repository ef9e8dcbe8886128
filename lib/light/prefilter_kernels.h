#ifndef BURNISH_LIGHT_PREFILTER_KERNELS_H
#define BURNISH_LIGHT_PREFILTER_KERNELS_H

#include "light/prefilter.h"

enum { MOST_TILE_SIDE = 16, MOST_TILE_TEXELS = MOST_TILE_SIDE * MOST_TILE_SIDE };

enum { MOST_PATCHES = 256 }; /* in one call of the kernel */

/* Blinn-Phong's bell is a cubic, squared this many times. */
enum { BELL_SQUARINGS = 5 };

/* D(h) as a function of the versine 1 - n.l, scaled to peak at 1. */
typedef struct {
    LobeModel model;
    float width;        /* in light directions, in radians */
    float sharpness;    /* GGX is 1 / (1 + sharpness * versine)^2 */
    float cubic[4];     /* Blinn-Phong's, from the constant term up */
    float last_versine; /* up to which the cubic holds */
} SkyLobe;

/* Directions, close together, that gather from the same patches. */
typedef struct {
    int count;
    float normal[3][MOST_TILE_TEXELS];
    float sum[4][MOST_TILE_TEXELS]; /* weighted red, green and blue, and the weights */
} Tile;

typedef void PatchGatherer(const SkyLobe *lobe, const Patch *const *patches, int count, Tile *tile);
DECLARE_KERNEL(PatchGatherer, gather_patches);

#endif
