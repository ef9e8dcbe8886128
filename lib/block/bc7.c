#include "block/bc7.h"

#include "image/image.h"

#include <string.h>

const Bc7Mode BC7_MODES[BC7_MODE_COUNT] = {
    {3, 4, 0, 0, 4, 0, OWN_PARITY, {3, 0}}, {2, 6, 0, 0, 6, 0, SHARED_PARITY, {3, 0}},
    {3, 6, 0, 0, 5, 0, NO_PARITY, {2, 0}},  {2, 6, 0, 0, 7, 0, OWN_PARITY, {2, 0}},
    {1, 0, 2, 1, 5, 6, NO_PARITY, {2, 3}},  {1, 0, 2, 0, 7, 8, NO_PARITY, {2, 2}},
    {1, 0, 0, 0, 7, 7, OWN_PARITY, {4, 0}}, {2, 6, 0, 0, 5, 5, OWN_PARITY, {2, 0}},
};

/* The channel that is stored in a slot: the lone one trades places with alpha. */
static int channel_in(const Bc7Block *block, int slot)
{
    return slot == ALPHA ? block->lone_channel : slot == block->lone_channel ? ALPHA : slot;
}

static int bits_in(const Bc7Mode *mode, int slot)
{
    return slot == ALPHA ? mode->alpha_bits : mode->color_bits;
}

static inline __attribute__((always_inline)) void pack_as(const Bc7Block *block, int number,
                                                          uint8_t *out)
{
    const Bc7Mode *mode = &BC7_MODES[number];
    int coarse = block->lone_is_coarse, ends = 2 * mode->subsets;
    BlockBits bits = {0};
    bits_put(&bits, 1u << number, number + 1);
    bits_put(&bits, (uint64_t)block->partition, mode->partition_bits);
    bits_put(&bits, (uint64_t)(block->lone_channel + 1) % 4, mode->rotation_bits);
    bits_put(&bits, (uint64_t)coarse, mode->selector_bits);
#pragma GCC unroll 4
    for (int slot = 0; slot < 4; slot++) {
        int count = bits_in(mode, slot),
            channel = mode->rotation_bits ? channel_in(block, slot) : slot;
        uint64_t run = 0;
        for (int end = 0; end < ends; end++)
            run |= (uint64_t)(block->ends[end / 2][end % 2][channel] >> (8 - count)) << end * count;
        bits_put(&bits, run, ends * count);
    }
    for (int end = 0; mode->parity && end < ends; end += mode->parity == SHARED_PARITY ? 2 : 1)
        bits_put(&bits, block->ends[end / 2][end % 2][RED] >> (7 - mode->color_bits) & 1, 1);
    bits_put_indices(&bits, coarse ? block->lone_indices : block->indices, mode->index_bits[0],
                     mode->subsets == 1 ? 1 : bptc_anchors(mode->subsets, block->partition));
    if (mode->rotation_bits)
        bits_put_indices(&bits, coarse ? block->indices : block->lone_indices, mode->index_bits[1],
                         1);
    memcpy(out, bits.words, BPTC_BYTES);
}

/* With its mode as a constant, a block packs several times as fast. */
void bc7_pack(const Bc7Block *block, uint8_t *out)
{
#pragma GCC unroll 8
    for (int number = 0; number < BC7_MODE_COUNT; number++)
        if (block->mode == number)
            pack_as(block, number, out);
}

static void take_ends(BlockBits *bits, const Bc7Mode *mode, Bc7Block *block)
{
    int codes[2 * MOST_SUBSETS][4], parity = 0, has_parity = mode->parity != NO_PARITY;
    for (int slot = 0; slot < 4; slot++)
        for (int end = 0; end < 2 * mode->subsets; end++)
            codes[end][slot] = bits_take(bits, bits_in(mode, slot));
    for (int end = 0; end < 2 * mode->subsets; end++) {
        if (mode->parity == OWN_PARITY || (has_parity && end % 2 == 0))
            parity = bits_take(bits, 1);
        for (int slot = 0; slot < 4; slot++) {
            int count = bits_in(mode, slot) + has_parity;
            int top = (codes[end][slot] << has_parity | parity) << (8 - count);
            block->ends[end / 2][end % 2][channel_in(block, slot)] =
                (uint8_t)(bits_in(mode, slot) ? top | top >> count : 255);
        }
    }
}

void decode_bc7(const uint8_t *bytes, uint8_t texels[BLOCK_TEXELS][4])
{
    if (bytes[0] == 0) { /* reserved */
        memset(texels, 0, sizeof(uint8_t[BLOCK_TEXELS][4]));
        return;
    }
    Bc7Block block = {.mode = __builtin_ctz(bytes[0])};
    const Bc7Mode *mode = &BC7_MODES[block.mode];
    BlockBits bits = {.used = block.mode + 1};
    memcpy(bits.words, bytes, BPTC_BYTES);
    block.partition = bits_take(&bits, mode->partition_bits);
    block.lone_channel = (bits_take(&bits, mode->rotation_bits) + 3) % 4;
    int coarse = bits_take(&bits, mode->selector_bits);
    take_ends(&bits, mode, &block);
    uint8_t indices[2][BLOCK_TEXELS] = {{0}};
    bits_take_indices(&bits, indices[0], mode->index_bits[0],
                      bptc_anchors(mode->subsets, block.partition));
    if (mode->rotation_bits)
        bits_take_indices(&bits, indices[1], mode->index_bits[1], 1);

    uint32_t pattern = bptc_pattern(mode->subsets, block.partition);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        uint32_t subset = pattern >> 2 * i & 3;
        for (int c = 0; c < 4; c++) {
            int set = mode->rotation_bits && c == block.lone_channel ? !coarse : coarse;
            texels[i][c] = (uint8_t)bptc_blend(block.ends[subset][0][c], block.ends[subset][1][c],
                                               indices[set][i], mode->index_bits[set]);
        }
    }
}
