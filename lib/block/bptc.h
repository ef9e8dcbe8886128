/* What BC6H and BC7 share. The tables and layouts of both are those of the
 * OpenGL extension ARB_texture_compression_bptc. */
#ifndef BURNISH_BLOCK_BPTC_H
#define BURNISH_BLOCK_BPTC_H

#include "block/codec.h"

enum { BPTC_BYTES = 16, MOST_SUBSETS = 3, PARTITIONS = 64 };

/* By the count of subsets, less one. Use the functions below. */
extern const uint32_t BPTC_PATTERNS[MOST_SUBSETS][PARTITIONS];
extern const uint8_t BPTC_ANCHORS[MOST_SUBSETS][MOST_SUBSETS][PARTITIONS];

/* Two bits for each texel's subset, the first texel lowest. */
static inline uint32_t bptc_pattern(int subsets, int partition)
{
    return BPTC_PATTERNS[subsets - 1][partition];
}

/* The texel of a subset whose index lacks its top bit. */
static inline int bptc_anchor(int subsets, int partition, int subset)
{
    return BPTC_ANCHORS[subsets - 1][subset][partition];
}

/* A bit for each such texel. */
static inline uint32_t bptc_anchors(int subsets, int partition)
{
    return 1u | 1u << bptc_anchor(subsets, partition, 1) | 1u << bptc_anchor(subsets, partition, 2);
}

static inline int bptc_blend(int from, int to, int index, int index_bits)
{
    int steps = (1 << index_bits) - 1, weight = (128 * index + steps) / (2 * steps);
    return ((64 - weight) * from + weight * to + 32) >> 6;
}

/* A block's bits, lowest first. Starts as {0}, or with the words loaded. */
typedef struct {
    uint64_t words[2];
    int used;
} BlockBits;

static inline void bits_put(BlockBits *bits, uint64_t value, int count)
{
    if (bits->used < 64) {
        bits->words[0] |= value << bits->used;
        bits->words[1] |= value >> 1 >> (63 - bits->used);
    } else {
        bits->words[1] |= value << (bits->used & 63);
    }
    bits->used += count;
}

/* At most 16 bits. */
static inline int bits_take(BlockBits *bits, int count)
{
    uint64_t value = bits->used < 64
                         ? bits->words[0] >> bits->used | bits->words[1] << 1 << (63 - bits->used)
                         : bits->words[1] >> (bits->used & 63);
    bits->used += count;
    return (int)(value & ((1u << count) - 1));
}

/* `run` has every index at full width, the first lowest. The anchors' top bits must be zero. */
static inline void bits_put_indices(BlockBits *bits, uint64_t run, int index_bits, uint32_t anchors)
{
    int count = BLOCK_TEXELS * index_bits;
    for (int width = index_bits; anchors; anchors &= anchors - 1, width--, count--) {
        uint64_t kept = (1ull << (__builtin_ctz(anchors) * index_bits + width - 1)) - 1;
        run = (run & kept) | (run >> 1 & ~kept);
    }
    bits_put(bits, run, count);
}

static inline void bits_take_indices(BlockBits *bits, uint8_t indices[BLOCK_TEXELS], int index_bits,
                                     uint32_t anchors)
{
    for (int i = 0; i < BLOCK_TEXELS; i++)
        indices[i] = (uint8_t)bits_take(bits, index_bits - (int)(anchors >> i & 1));
}

#endif
