/* The GPU formats. A row of FORMATS holds all that the encoders and the containers know of one. */
#ifndef BURNISH_BLOCK_PIXEL_FORMAT_H
#define BURNISH_BLOCK_PIXEL_FORMAT_H

#include "base/names.h"
#include "base/simd.h"
#include "block/codec.h"
#include "image/image.h"

/* Stored records hold these numbers, so a new format goes after those that can be written. */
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
    FORMAT_BC2,
    FORMAT_UASTC,
    FORMAT_ASTC_4X4,
    FORMAT_ASTC_5X4,
    FORMAT_ASTC_5X5,
    FORMAT_ASTC_6X5,
    FORMAT_ASTC_6X6,
    FORMAT_ASTC_8X5,
    FORMAT_ASTC_8X6,
    FORMAT_ASTC_8X8,
    FORMAT_ASTC_10X5,
    FORMAT_ASTC_10X6,
    FORMAT_ASTC_10X8,
    FORMAT_ASTC_10X10,
    FORMAT_ASTC_12X10,
    FORMAT_ASTC_12X12,
    FORMAT_BC4_SIGNED, /* from here on, formats are only read, and are not in FORMAT_NAMES */
    FORMAT_BC5_SIGNED,
    FORMAT_COUNT
} PixelFormat;

#define FOURCC(a, b, c, d) \
    ((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)

/* What a DDS header calls a format. Zero means that it has no such name. */
typedef struct {
    uint32_t dxgi, dxgi_srgb, dxgi_typeless;
    /* For a plain header: four characters, or a Direct3D 9 number. The second is only read. */
    uint32_t code, other_code;
} DdsCodes;

enum { KTX_ALPHA_CHANNEL = 15, KTX_MODEL_ASTC = 162, KTX_MODEL_UASTC = 166 };

/* What a KTX2 header and its data format descriptor call a format. */
typedef struct {
    uint32_t vulkan, vulkan_srgb;
    uint32_t color_model;
    int sample_count; /* the samples share a block's bits equally */
    uint32_t sample_channels[4];
} KtxCodes;

typedef struct {
    const char *name;
    int block_width, block_height; /* 1 for an uncompressed format */
    int block_bytes;
    int channels;
    SampleType decoded; /* SAMPLE_F32 marks a float format, whose colour is linear */
    /* NULL for ASTC, whose encoder keeps state: see astc.h. */
    void (*encode)(Simd simd, const Strip *strip, const EncodeOptions *options, uint8_t *out);
    BlockDecoder *decode_block;      /* for 4x4 blocks of 8-bit texels */
    BlockDecoder *decode_srgb_block; /* if sRGB changes how a block decodes */
    DdsCodes dds;
    KtxCodes ktx;
} FormatInfo;

extern const FormatInfo FORMATS[FORMAT_COUNT];
extern const Names FORMAT_NAMES, QUALITY_NAMES;

static inline bool format_is_float(PixelFormat format)
{
    return FORMATS[format].decoded == SAMPLE_F32;
}

static inline bool format_is_compressed(PixelFormat format)
{
    return FORMATS[format].block_width > 1;
}

static inline bool format_is_astc(PixelFormat format)
{
    return FORMATS[format].ktx.color_model == KTX_MODEL_ASTC;
}

/* How many rows of texels are encoded at a time. */
static inline int format_strip_height(PixelFormat format)
{
    return format_is_compressed(format) ? FORMATS[format].block_height : BLOCK_SIDE;
}

/* The bytes that an image of this size takes. */
size_t format_size(PixelFormat format, int width, int height);

/* To a new RGBA image. */
bool format_decode(PixelFormat format, bool srgb, const uint8_t *data, int width, int height,
                   Image *image, Error *error);

/* Names the versions of the libraries that can change an encoded byte, for a cache's key. */
const char *block_library_versions(void);

#endif
