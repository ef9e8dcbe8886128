/* Part of rdo_kernels.c: a block's texels, between images, bytes and floats. */
#ifndef BURNISH_SIZE_RDO_TEXELS_H
#define BURNISH_SIZE_RDO_TEXELS_H

#include "size/rdo_block.h"

/* Copies a block's texels out of an image. One that overhangs it repeats the last of them. */
VECTOR_FUNCTION void copy_block(const Image *image, int column, int row, size_t texel_size,
                                void *out)
{
    int left = BLOCK_SIDE * column, inside = min_int(BLOCK_SIDE, image->width - left);
    uint8_t *to = out;
    for (int y = 0; y < BLOCK_SIDE; y++, to += BLOCK_SIDE * texel_size) {
        size_t first =
            (size_t)min_int(BLOCK_SIDE * row + y, image->height - 1) * (size_t)image->width +
            (size_t)left;
        const uint8_t *from = (const uint8_t *)image->pixels + first * texel_size;
        if (inside == BLOCK_SIDE)
            memcpy(to, from, BLOCK_SIDE * texel_size);
        for (int x = 0; inside < BLOCK_SIDE && x < BLOCK_SIDE; x++)
            memcpy(to + (size_t)x * texel_size, from + (size_t)min_int(x, inside - 1) * texel_size,
                   texel_size);
    }
}

VECTOR_FUNCTION void unpack_texels(const int32_t packed[BLOCK_TEXELS], int channels, Texels *texels)
{
    for (int c = 0; c < channels; c++)
        FOR_EACH_VECTOR (i, BLOCK_TEXELS)
            v_store(texels->planes[c].at + i, v_to_float(v_load_int(packed + i) >> 8 * c & 0xFF));
}

VECTOR_FUNCTION void pack_texels(const Texels *texels, int channels, int32_t packed[BLOCK_TEXELS])
{
    FOR_EACH_VECTOR (i, BLOCK_TEXELS) {
        vu bits = {0};
        for (int c = 0; c < channels; c++)
            bits |= (vu)v_to_int(v_load(texels->planes[c].at + i)) << 8 * c;
        memcpy(packed + i, &bits, sizeof bits);
    }
}

/* In 8-bit codes, from an RGBA image of 8 or 16 bits. */
VECTOR_FUNCTION void load_texels(const Image *image, int column, int row, Texels *texels)
{
    int32_t words[2 * BLOCK_TEXELS];
    if (image->type == SAMPLE_U8) {
        copy_block(image, column, row, 4, words);
        unpack_texels(words, 4, texels);
        return;
    }
    copy_block(image, column, row, 8, words);
    FOR_EACH_VECTOR (i, BLOCK_TEXELS) {
        vf first = (vf)v_load_int(words + 2 * i), second = (vf)v_load_int(words + 2 * i + LANES);
        vi pairs[2] = {(vi)v_evens(first, second), (vi)v_odds(first, second)};
        for (int c = 0; c < 4; c++)
            v_store(texels->planes[c].at + i,
                    v_to_float(pairs[c / 2] >> 16 * (c % 2) & 0xFFFF) * (1.0f / 257));
    }
}

VECTOR_FUNCTION void store_texels(Image *image, int column, int row,
                                  const uint32_t packed[BLOCK_TEXELS])
{
    int left = BLOCK_SIDE * column, inside = min_int(BLOCK_SIDE, image->width - left);
    for (int y = 0; y < min_int(BLOCK_SIDE, image->height - BLOCK_SIDE * row); y++) {
        uint32_t *to = (uint32_t *)image->pixels +
                       (size_t)(BLOCK_SIDE * row + y) * (size_t)image->width + left;
        if (inside == BLOCK_SIDE)
            memcpy(to, packed + BLOCK_SIDE * y, BLOCK_SIDE * sizeof *to);
        else
            memcpy(to, packed + BLOCK_SIDE * y, (size_t)inside * sizeof *to);
    }
}

#endif
