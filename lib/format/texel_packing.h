/* The uncompressed layouts that DDS and KTX2 files may hold besides those in FORMATS, such as BGRA
 * or one 16-bit channel. Each is read by converting it to the RGBA format that keeps it whole. */
#ifndef BURNISH_FORMAT_TEXEL_PACKING_H
#define BURNISH_FORMAT_TEXEL_PACKING_H

#include "block/pixel_format.h"

typedef enum {
    PACKED_UNSIGNED,
    PACKED_SIGNED,          /* -1 to 1 is read as 0 to 1, as normal maps store it */
    PACKED_FLOAT,           /* of 10, 11, 16 or 32 bits */
    PACKED_SHARED_EXPONENT, /* three mantissas, below a 5-bit exponent */
} PackedKind;

/* A channel's place in a little-endian texel. It has no bits if the layout lacks it. */
typedef struct {
    int shift, bits;
} BitField;

enum { PALETTE_BYTES = 256 * 4 };

typedef struct {
    int bytes; /* of a texel; zero when the file needs no converting */
    PackedKind kind;
    BitField channels[4];
    const uint8_t *palette; /* RGBA colours, chosen by the texel's first byte; or NULL */
} Packing;

/* Each returns NULL for a number that is not such a layout. */
const Packing *packing_of_dxgi(uint32_t dxgi, bool *srgb);
const Packing *packing_of_direct3d9(uint32_t number);
const Packing *packing_of_vulkan(uint32_t vulkan);

/* The format that unpack_texels writes. */
PixelFormat unpacked_format(const Packing *packing);

/* A missing colour channel becomes 0, and a missing alpha 1. */
void unpack_texels(const Packing *packing, const uint8_t *packed, size_t count, uint8_t *out);

#endif
