/* What the block formats have in common, as rate-distortion encoding needs it.
 *
 * A block is one or two parts. Each kind of part has a simple mode, called a line here: two
 * endpoints, followed by whole bytes of selectors that say where each texel lies between them. */
#ifndef BURNISH_SIZE_LINES_H
#define BURNISH_SIZE_LINES_H

#include "block/pixel_format.h"

enum { MOST_PART_BYTES = 16, MOST_SELECTOR_VALUES = 16 };

/* In 8-bit codes. */
typedef struct {
    float at[2][4];
} LineEnds;

typedef struct {
    int size; /* in bytes */
    int channels;
    int selector_start; /* the byte where the selectors begin */
    int selector_bits;
    /* The first selector has no top bit, so its texel must lie in the first half of the line. It is
     * stored one bit higher, above the last bit of the endpoints. */
    bool is_anchored;
    float shares[MOST_SELECTOR_VALUES]; /* how far along the line each selector's value lies */
    float hidden_bits;                  /* that are filled in afterwards */

    /* Whether the format can store the ends in this order. NULL if it always can. */
    bool (*is_in_order)(const LineEnds *ends);
    /* Stores the nearest ends that it can, leaving the selectors alone, and changes `ends` to
     * those. */
    void (*put_ends)(LineEnds *ends, uint8_t *part);
    /* False if the part is in another mode. NULL if that is never worth finding out. */
    bool (*get_ends)(const uint8_t *part, LineEnds *ends);
} LineCodec;

typedef struct {
    const LineCodec *parts[2];
    int channels[2]; /* the first that each part holds */
    int count;
} BlockParts;

/* None if the format has no rate-distortion encoder. */
BlockParts block_parts(PixelFormat format);

#endif
