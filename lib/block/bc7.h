/* BC7's blocks, between bits and fields. */
#ifndef BURNISH_BLOCK_BC7_H
#define BURNISH_BLOCK_BC7_H

#include "block/bptc.h"

typedef enum { NO_PARITY, SHARED_PARITY, OWN_PARITY } Parity;

typedef struct {
    int subsets, partition_bits, rotation_bits, selector_bits;
    int color_bits, alpha_bits; /* of an end, less its parity bit */
    Parity parity;              /* a lowest bit for all channels of an end, or of both ends */
    int index_bits[2];          /* with a second set, one channel has a line of its own */
} Bc7Mode;

enum { BC7_MODE_COUNT = 8 };

extern const Bc7Mode BC7_MODES[BC7_MODE_COUNT];

/* Channels are in their final order, whatever the rotation. */
typedef struct {
    int mode, partition;
    int lone_channel;    /* that has its own line, in modes 4 and 5 */
    bool lone_is_coarse; /* mode 4 gives it the 2-bit indices, and the others the 3-bit ones */
    uint8_t ends[MOST_SUBSETS][2][4]; /* expanded to 8 bits */
    uint64_t indices, lone_indices;   /* as bits_put_indices takes them */
} Bc7Block;

void bc7_pack(const Bc7Block *block, uint8_t *out);

BlockDecoder decode_bc7;

#endif
