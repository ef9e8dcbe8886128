/* What encoders and decoders share. They see memory alone, and know nothing of files. */
#ifndef BURNISH_BLOCK_CODEC_H
#define BURNISH_BLOCK_CODEC_H

#include "base/common.h"

enum {
    BLOCK_SIDE = 4, /* of a block in every compressed format but ASTC */
    BLOCK_TEXELS = BLOCK_SIDE * BLOCK_SIDE,
    MOST_BLOCK_SIDE = 12,
};

typedef enum { QUALITY_FAST, QUALITY_DEFAULT, QUALITY_BEST } Quality;

typedef struct {
    Quality quality;
    bool normals;       /* RGB is a direction, so minimise the angle */
    bool one_bit_alpha; /* BC1: texels with alpha below a half become transparent black */
    bool perceptual;    /* RGB is a colour whose errors count as the eye sees them */
    bool srgb;          /* texture_encode_strip sets this from the texture */
} EncodeOptions;

/* What each channel's squared error counts for. Perceptual weights are Rec. 601's luma, times 3. */
static inline const float *channel_weights(const EncodeOptions *options)
{
    static const float weights[2][4] = {{1, 1, 1, 1}, {0.897f, 1.761f, 0.342f, 1}};
    return weights[options->perceptual && !options->normals];
}

/* One row of blocks, as stored values: 0-1 but for float formats. Encoders only read it. */
typedef struct {
    const float *rows[MOST_BLOCK_SIDE][4]; /* [row][channel] */
    int width;
    int height; /* format_strip_height, or less at the bottom of an image */
} Strip;

typedef void StripEncoder(const Strip *strip, const EncodeOptions *options, uint8_t *out);

/* One block to RGBA, row by row. */
typedef void BlockDecoder(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4]);

#endif
