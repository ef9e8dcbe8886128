/* Fills the unused texels of an image from the used ones around them, so that filters and mips do
 * not bring a background into an atlas's islands or a leaf's edge. */
#ifndef BURNISH_IMAGE_PADDING_H
#define BURNISH_IMAGE_PADDING_H

#include "image/resample.h"

/* An alpha below this is stored as 0 in eight bits. */
#define LEAST_VISIBLE_ALPHA (0.5f / 255)

/* One plane at any size, by nearest texel: 1 where `source` is at least `threshold`, and else 0. */
const Rows *rows_at_least(Arena *arena, const Rows *source, float threshold, int width, int height);

/* `source` where `used`, which is one plane of its size, is 1. It reads all of both now, and keeps
 * the result in the arena. If no texel is used, nothing changes. */
const Rows *rows_padded(Arena *arena, const Runtime *runtime, const Rows *source, const Rows *used,
                        Edges edges);

#endif
