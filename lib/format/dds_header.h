/* A DDS file's header, after Microsoft's "Programming Guide for DDS". */
#ifndef BURNISH_FORMAT_DDS_HEADER_H
#define BURNISH_FORMAT_DDS_HEADER_H

#include "format/texture_codecs.h"

#define DX10_CODE FOURCC('D', 'X', '1', '0')

/* DDS cannot say that its last row comes first, so burnish puts this in the reserved words. */
#define FLIPPED_MARK "burnish flipped"

/* A file starts with these 32-bit words. Those from DXGI_FORMAT on follow a "DX10" code. */
enum {
    MAGIC,
    HEADER_SIZE,
    FLAGS,
    HEIGHT,
    WIDTH,
    PITCH_OR_SIZE,
    DEPTH,
    MIP_COUNT,
    RESERVED, /* eleven words, in which some tools leave their mark */
    PIXEL_FORMAT_SIZE = 19,
    PIXEL_FLAGS,
    CODE,
    BITS_PER_TEXEL,
    MASKS, /* red, green, blue, alpha */
    CAPS = MASKS + 4,
    CAPS2,
    PLAIN_WORDS = 32,
    DXGI_FORMAT = PLAIN_WORDS,
    DIMENSION,
    MISC_FLAGS,
    ARRAY_SIZE,
    ALPHA_MODE,
    DX10_WORDS
};

enum {
    FLAGS_REQUIRED = 0x1007, /* caps, height, width, pixel format */
    FLAG_PITCH = 0x8,
    FLAG_MIP_COUNT = 0x20000,
    FLAG_LINEAR_SIZE = 0x80000,
    FLAG_DEPTH = 0x800000,
    PIXELS_HAVE_ALPHA = 0x1,
    PIXELS_ALPHA_ONLY = 0x2,
    PIXELS_CODE = 0x4,
    PIXELS_PALETTE = 0x20,
    PIXELS_RGB = 0x40,
    PIXELS_YUV = 0x200,
    PIXELS_LUMINANCE = 0x20000,
    PIXELS_SIGNED_AND_LUMINANCE = 0x40000,
    PIXELS_SIGNED = 0x80000,
    CAP_COMPLEX = 0x8,
    CAP_TEXTURE = 0x1000,
    CAP_MIPMAP = 0x400000,
    CAP2_CUBE = 0x200,
    CAP2_CUBE_WITH_ALL_FACES = 0xFE00,
    CAP2_VOLUME = 0x200000,
    DIMENSION_2D = 3,
    DIMENSION_3D = 4,
    MISC_CUBE = 0x4,
    ALPHA_MODE_BITS = 0x7,
    ALPHA_PREMULTIPLIED = 2,
    ALPHA_OPAQUE = 3,
};

#define PIXELS_NORMAL 0x80000000u /* NVIDIA's addition */

static const uint32_t RGBA8_MASKS[4] = {0xFF, 0xFF00, 0xFF0000, 0xFF000000};

/* Sets the texture's format, colour space and way of reading. `packing` is left as it is for a
 * format that needs no converting, and its palette is always left to the caller. */
bool dds_read_format(const uint32_t words[DX10_WORDS], Texture *texture, Packing *packing,
                     Error *error);

#endif
