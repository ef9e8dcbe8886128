/* The block encoders' kernels. Each writes one part of every block of a strip. */
#ifndef BURNISH_BLOCK_ENCODERS_H
#define BURNISH_BLOCK_ENCODERS_H

#include "base/simd.h"
#include "block/uastc.h"

/* Where the eight bytes that a kernel makes go. */
typedef struct {
    uint8_t *first;     /* in the strip's first block */
    size_t block_bytes; /* 8 when they are the whole block, as in BC1, else 16 */
} HalfBlocks;

/* RGB, as in BC1 and BC3. */
typedef void RgbEncoder(const Strip *strip, const EncodeOptions *options, HalfBlocks out);
DECLARE_KERNEL(RgbEncoder, encode_colors);
DECLARE_KERNEL(RgbEncoder, encode_normals);

/* One channel, as in BC4, BC5 and the alpha of BC3. */
typedef void ChannelEncoder(const Strip *strip, int channel, Quality quality, HalfBlocks out);
DECLARE_KERNEL(ChannelEncoder, encode_channel);

/* Whole blocks. */
DECLARE_KERNEL(StripEncoder, encode_bc6h_blocks);
DECLARE_KERNEL(StripEncoder, encode_bc7_blocks);
DECLARE_KERNEL(StripEncoder, encode_uastc_blocks);

/* One vector of BC7 blocks from `first` on, for encode_bc7_blocks. Below the best quality, it
 * leaves the opaque ones with nothing of use. */
typedef void Bc7LaneEncoder(const Strip *strip, int first, const EncodeOptions *options,
                            uint8_t *out);
DECLARE_KERNEL(Bc7LaneEncoder, encode_bc7_lanes);

/* Sets the hints of any number of UASTC blocks from their other fields. Call it again after any
 * change to those. */
typedef void UastcHinter(UastcBlock *blocks, int count, Quality quality);
DECLARE_KERNEL(UastcHinter, choose_uastc_hints);

#endif
