/* Moves blocks into vector lanes, a block to a lane, and encoded blocks back out. */
#ifndef BURNISH_BLOCK_LANES_H
#define BURNISH_BLOCK_LANES_H

#include "base/endian.h"
#include "base/vector_columns.h"
#include "base/vector_math.h"
#include "base/vector_pairs.h"
#include "block/codec.h"

#define FOR_EACH_TEXEL(i) for (int i = 0; (i) < BLOCK_TEXELS; (i)++)

/* Pair i holds texel i in its low half, and texel i + BLOCK_PAIRS in its high half. */
enum { BLOCK_PAIRS = BLOCK_TEXELS / 2 };
#define FOR_EACH_PAIR(i) for (int i = 0; (i) < BLOCK_PAIRS; (i)++)

static inline int strip_blocks(const Strip *strip)
{
    return divide_up(strip->width, BLOCK_SIDE);
}

/* Where a vector of blocks overhangs the image, copies what there is of a row, and fills it out. A
 * block repeats its own texels, so that nothing from outside it pulls on its endpoints. */
static __attribute__((noinline, unused)) void pad_row(const float *row, int available,
                                                      float padded[BLOCK_SIDE * LANES])
{
    int last = (available - 1) / BLOCK_SIDE * BLOCK_SIDE;
    for (int x = 0; x < BLOCK_SIDE * LANES; x++)
        padded[x] = row[x < available ? x : last + x % BLOCK_SIDE % (available - last)];
}

/* Loads one channel of the blocks from `first` on, scaled by `scale`. */
VECTOR_FUNCTION void load_channel(const Strip *strip, int channel, int first, float scale,
                                  vf texels[BLOCK_TEXELS])
{
    int left = first * BLOCK_SIDE, available = strip->width - left;
    for (int y = 0; y < BLOCK_SIDE; y++) {
        const float *row = strip->rows[y < strip->height ? y : y % strip->height][channel] + left;
        float padded[BLOCK_SIDE * LANES];
        if (available < BLOCK_SIDE * LANES) {
            pad_row(row, available, padded);
            row = padded;
        }
        vf columns[BLOCK_SIDE];
        v_load_columns(row, columns);
        for (int x = 0; x < BLOCK_SIDE; x++)
            texels[BLOCK_SIDE * y + x] = columns[x] * scale;
    }
}

/* Eight bytes of each lane's block. */
typedef struct {
    vu low, high;
} BlockHalf;

/* `out` is where block 0 keeps this half. */
VECTOR_FUNCTION void store_halves(const Strip *strip, int first, BlockHalf half, size_t block_bytes,
                                  uint8_t *out)
{
    for (int lane = 0; lane < min_int(LANES, strip_blocks(strip) - first); lane++) {
        uint8_t *at = out + (size_t)(first + lane) * block_bytes;
        store_le32(at, half.low[lane]);
        store_le32(at + 4, half.high[lane]);
    }
}

/* Palettes list both ends first, then the points between. `position` counts from the first end. */
VECTOR_FUNCTION vf palette_index(vf position, vf steps)
{
    vf inner = v_select(v_less(position, steps), position + 1.0f, v_splat(1.0f));
    return v_keep(v_above(position, 0.0f), inner);
}

#endif
