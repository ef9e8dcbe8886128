/* ASTC, through Arm's astcenc library. A build without it has astc_missing.c in place of astc.c. */
#ifndef BURNISH_BLOCK_ASTC_H
#define BURNISH_BLOCK_ASTC_H

#include "block/pixel_format.h"

/* The library needs megabytes of tables for each thread, which take milliseconds to fill. This
 * keeps them from one strip of a texture to the next. */
typedef struct AstcEncoder AstcEncoder;

/* Small until it is used. Stores NULL, and succeeds, in a build without the library. */
bool astc_encoder_create(AstcEncoder **encoder, Error *error);
void astc_encoder_destroy(AstcEncoder *encoder);

/* Several threads may call this at once, always with the same format and options. */
void astc_encode_strip(AstcEncoder *encoder, PixelFormat format, const Strip *strip,
                       const EncodeOptions *options, uint8_t *out);

/* Fails if any strip was left unencoded. */
bool astc_encoder_check(AstcEncoder *encoder, Error *error);

/* Fills an 8-bit RGBA image. */
bool astc_decode(PixelFormat format, bool srgb, const uint8_t *blocks, Image *image, Error *error);

/* Fails, and says what to do, in a build without the library. */
bool astc_check_available(Error *error);

#endif
