#include "block/decoders.h"

#include "base/endian.h"

#include <string.h>

static uint8_t blend(int from, int to, int position, int steps)
{
    return (uint8_t)((from * (steps - position) + to * position + steps / 2) / steps);
}

static void expand_565(uint32_t packed, uint8_t color[4])
{
    uint32_t red = packed >> 11, green = packed >> 5 & 63, blue = packed & 31;
    color[0] = (uint8_t)(red << 3 | red >> 2);
    color[1] = (uint8_t)(green << 2 | green >> 4);
    color[2] = (uint8_t)(blue << 3 | blue >> 2);
    color[3] = 255;
}

static void decode_colors(const uint8_t *half, bool always_four, uint8_t texels[BLOCK_TEXELS][4])
{
    uint32_t from = load_le16(half), to = load_le16(half + 2), indices = load_le32(half + 4);
    int steps = always_four || from > to ? 3 : 2;
    uint8_t palette[4][4] = {{0}}; /* with three colours, the fourth stays transparent black */
    expand_565(from, palette[0]);
    expand_565(to, palette[1]);
    for (int position = 1; position < steps; position++)
        for (int c = 0; c < 4; c++)
            palette[position + 1][c] = blend(palette[0][c], palette[1][c], position, steps);
    for (int i = 0; i < BLOCK_TEXELS; i++)
        memcpy(texels[i], palette[indices >> 2 * i & 3], 4);
}

static void look_up_channel(const uint8_t *half, const uint8_t palette[8], int channel,
                            uint8_t texels[BLOCK_TEXELS][4])
{
    uint64_t indices = load_le16(half + 2) | (uint64_t)load_le32(half + 4) << 16;
    for (int i = 0; i < BLOCK_TEXELS; i++)
        texels[i][channel] = palette[indices >> 3 * i & 7];
}

static void decode_channel(const uint8_t *half, int channel, uint8_t texels[BLOCK_TEXELS][4])
{
    uint8_t palette[8] = {half[0], half[1], 0, 0, 0, 0, 0, 255};
    int steps = half[0] > half[1] ? 7 : 5;
    for (int position = 1; position < steps; position++)
        palette[position + 1] = blend(half[0], half[1], position, steps);
    look_up_channel(half, palette, channel, texels);
}

static void decode_signed_channel(const uint8_t *half, int channel, uint8_t texels[BLOCK_TEXELS][4])
{
    int from = half[0] ^ 128, to = half[1] ^ 128; /* 0 and 1 both mean -1, and 255 means 1 */
    int steps = from > to ? 7 : 5, span = 254 * steps;
    uint8_t palette[8] = {[7] = 255};
    for (int position = 0; position <= steps; position++) {
        int sum = max_int(from - 1, 0) * (steps - position) + max_int(to - 1, 0) * position;
        int index = position == steps ? 1 : position + (position > 0);
        palette[index] = (uint8_t)((255 * sum + span / 2) / span);
    }
    look_up_channel(half, palette, channel, texels);
}

static void fill_with_black(uint8_t texels[BLOCK_TEXELS][4])
{
    for (int i = 0; i < BLOCK_TEXELS; i++)
        memcpy(texels[i], (const uint8_t[4]){0, 0, 0, 255}, 4);
}

void decode_bc1(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_colors(block, false, texels);
}

void decode_bc2(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_colors(block + 8, true, texels);
    for (int i = 0; i < BLOCK_TEXELS; i++)
        texels[i][3] = (uint8_t)(17 * (block[i / 2] >> 4 * (i % 2) & 15));
}

void decode_bc3(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_colors(block + 8, true, texels);
    decode_channel(block, 3, texels);
}

void decode_bc4(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    fill_with_black(texels);
    decode_channel(block, 0, texels);
}

void decode_bc5(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_bc4(block, texels);
    decode_channel(block + 8, 1, texels);
}

void decode_bc4_signed(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    fill_with_black(texels);
    decode_signed_channel(block, 0, texels);
}

void decode_bc5_signed(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    decode_bc4_signed(block, texels);
    decode_signed_channel(block + 8, 1, texels);
}
