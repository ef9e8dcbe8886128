/* A band is some rows of blocks that are encoded in order, each in view of those before it. Bands
 * know nothing of one another, and their size depends on the image alone, so threads cannot change
 * a byte. */
#ifndef BURNISH_SIZE_RDO_BAND_H
#define BURNISH_SIZE_RDO_BAND_H

#include "size/rdo.h"

enum { REMEMBERED_PATTERNS = 256, LOOKALIKE_SLOTS = 1 << 12 };

/* What is kept of each part that has been chosen. */
typedef struct {
    int32_t texels[BLOCK_TEXELS]; /* with a byte for each channel */
    uint8_t ends[2][4];
    bool is_line;
} ChosenPart;

/* The state of one kind of part within a band. */
typedef struct {
    ChosenPart *chosen; /* for each block */
    /* The latest selectors that were new, as shares along the line, less their mean and scaled to
     * unit length. A vector covers several patterns at one texel. */
    float patterns[BLOCK_TEXELS][REMEMBERED_PATTERNS];
    int32_t pattern_blocks[REMEMBERED_PATTERNS];
    int pattern_count;
    int32_t lookalikes[LOOKALIKE_SLOTS]; /* 1 + the latest block with each rough appearance */
} PartMemory;

/* Starts as {0}, but for the first five fields and each `chosen`. */
typedef struct {
    const RdoRequest *request;
    int first_row, rows; /* of blocks */
    uint8_t *blocks;     /* the band's own */
    ByteCounts counts;
    double bits;
    PartMemory parts[2];
} Band;

typedef void BandEncoder(Band *band);
DECLARE_KERNEL(BandEncoder, rdo_encode_band);

#endif
