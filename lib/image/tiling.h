/* Rows that look at their neighbours across a map's edges. */
#ifndef BURNISH_IMAGE_TILING_H
#define BURNISH_IMAGE_TILING_H

#include "image/resample.h"

/* `source` repeated `tiles` times each way over a new size. Each texel is the mean of what it
 * covers, or a bilinear blend where the source is the coarser. */
const Rows *rows_tiled(Arena *arena, const Rows *source, int width, int height, float tiles);

/* Unit normals with green up, from one plane of heights. `depth` is the height from 0 to 1, as a
 * share of the width. Texels are square. */
const Rows *rows_normals_of_height(Arena *arena, const Rows *heights, float depth, Edges edges);

#endif
