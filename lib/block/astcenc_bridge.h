/* The few calls that burnish makes to Arm's astcenc library, whose own header is C++. */
#ifndef BURNISH_BLOCK_ASTCENC_BRIDGE_H
#define BURNISH_BLOCK_ASTCENC_BRIDGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For one thread at a time. */
typedef struct astcenc_context AstcContext;

typedef struct {
    int block_width, block_height;
    bool srgb;
    bool decodes;     /* other encoders' blocks; or else the context only encodes */
    float effort;     /* 0-100, as astcenc's presets count it */
    float weights[4]; /* of each channel's squared error */
} AstcSettings;

/* RGBA: floats to encode from, and bytes to decode to. */
typedef struct {
    int width, height;
    void *texels;
} AstcImage;

/* These fail only when memory runs out. */
AstcContext *astc_context_create(const AstcSettings *settings);
bool astc_context_encode(AstcContext *context, AstcImage image, uint8_t *blocks, size_t size);
bool astc_context_decode(AstcContext *context, const uint8_t *blocks, size_t size, AstcImage image);

void astc_context_destroy(AstcContext *context);

#ifdef __cplusplus
}
#endif

#endif
