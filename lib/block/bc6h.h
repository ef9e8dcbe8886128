/* Unsigned BC6H's blocks, between bits and fields. */
#ifndef BURNISH_BLOCK_BC6H_H
#define BURNISH_BLOCK_BC6H_H

#include "block/bptc.h"

typedef struct {
    int number, subsets;
    int end_bits;
    int offset_bits[3]; /* of the later ends, which are offsets from the first unless as wide */
    const char *layout;
} Bc6hMode;

enum { BC6H_MODE_COUNT = 14, BC6H_PARTITIONS = 32 };

extern const Bc6hMode BC6H_MODES[BC6H_MODE_COUNT];

/* Lines run between ends of 0-65535, of which a half's bits are 31/64. */
#define HALF_BITS_PER_LEVEL (31.0f / 64)

typedef struct {
    int mode, partition;
    int ends[4][3];   /* whole codes, whose offsets the mode can hold */
    uint64_t indices; /* as bits_put_indices takes them */
} Bc6hBlock;

static inline int bc6h_index_bits(const Bc6hMode *mode)
{
    return mode->subsets == 1 ? 4 : 3;
}

void bc6h_pack(const Bc6hBlock *block, uint8_t *out);
void decode_bc6h(const uint8_t *bytes, float texels[BLOCK_TEXELS][4]);

#endif
