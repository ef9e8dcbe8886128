/* The GPU formats, a row for each. */
#ifndef BURNISH_BLOCK_PIXEL_FORMAT_H
#define BURNISH_BLOCK_PIXEL_FORMAT_H

#include "base/names.h"
#include "base/simd.h"
#include "block/codec.h"
#include "image/image.h"

typedef enum {
    FORMAT_BC1,
    FORMAT_BC3,
    FORMAT_BC4,
    FORMAT_BC5,
    FORMAT_BC6H,
    FORMAT_BC7,
    FORMAT_RGBA8,
    FORMAT_RGBA16,
    FORMAT_RGBA16F,
    FORMAT_RGBA32F,
    FORMAT_BC2, /* read, but never written, so FORMAT_NAMES ends before it */
    FORMAT_COUNT
} PixelFormat;

typedef struct {
    const char *name;
    int block_side; /* 1 for an uncompressed format */
    int block_bytes;
    int channels;
    SampleType decoded; /* SAMPLE_F32 marks a float format, whose colour is linear */
    void (*encode)(Simd simd, const Strip *strip, const EncodeOptions *options, uint8_t *out);
    BlockDecoder *decode_block; /* for 8-bit blocks */
} FormatInfo;

extern const FormatInfo FORMATS[FORMAT_COUNT];
extern const Names FORMAT_NAMES, QUALITY_NAMES;

static inline bool format_is_float(PixelFormat format)
{
    return FORMATS[format].decoded == SAMPLE_F32;
}

static inline bool format_is_compressed(PixelFormat format)
{
    return FORMATS[format].block_side > 1;
}

/* The bytes that an image of this size takes. */
size_t format_size(PixelFormat format, int width, int height);

/* To a new RGBA image. */
bool format_decode(PixelFormat format, const uint8_t *data, int width, int height, Image *image,
                   Error *error);

#endif
