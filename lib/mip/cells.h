/* Chooses which of the top level's texels stand for all those beneath a mip texel: every one while
 * there are few, and otherwise one from each cell of a grid. Every mip texel uses the same places.
 */
#ifndef BURNISH_MIP_CELLS_H
#define BURNISH_MIP_CELLS_H

#include "base/vector.h"

/* A hash, from 0 to 1. */
static inline float scatter(uint32_t number)
{
    number = (number ^ number >> 15) * 0x2C1B3C6Du;
    number = (number ^ number >> 12) * 0x297A2D39u;
    return (float)((number ^ number >> 15) >> 8) * 0x1p-24f;
}

/* The cells along one axis. */
typedef struct {
    int count;
    float span; /* top texels beneath one mip texel */
    float last; /* the top level's last texel */
    bool skips_texels;
} Cells;

static inline Cells cells_beneath(int top_size, int level_size, int most)
{
    float span = (float)top_size / (float)level_size;
    return (Cells){clamp_int((int)(span + 0.5f), 1, most), span, (float)(top_size - 1),
                   span > (float)most};
}

/* The top texel in one cell beneath each of the mip texels at `position`. */
VECTOR_FUNCTION vi cell_texel(Cells cells, vf position, int cell, uint32_t seed)
{
    float within = (float)cell + (cells.skips_texels ? scatter(seed) : 0.5f);
    return v_to_int(
        v_at_most(position * cells.span + within * cells.span / (float)cells.count, cells.last));
}

#endif
