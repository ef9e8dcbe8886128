/* Block decoders, after the Khronos Data Format Specification 1.3. Interpolants round to nearest.
 */
#ifndef BURNISH_BLOCK_DECODERS_H
#define BURNISH_BLOCK_DECODERS_H

#include "block/codec.h"

BlockDecoder decode_bc1, decode_bc2, decode_bc3, decode_bc4, decode_bc5;

/* These give -1 to 1 as 0 to 255, as an unsigned normal map would hold it. */
BlockDecoder decode_bc4_signed, decode_bc5_signed;

#endif
