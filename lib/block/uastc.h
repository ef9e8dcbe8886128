/* UASTC's blocks, between bits, fields and texels. The tables and layouts are those of the chapter
 * "Universal ASTC Compressed Texture Images" in Khronos's Data Format Specification 1.4. */
#ifndef BURNISH_BLOCK_UASTC_H
#define BURNISH_BLOCK_UASTC_H

#include "block/bptc.h"

enum { UASTC_BYTES = 16, UASTC_MODE_COUNT = 19, UASTC_SOLID_MODE = 8 };

/* The values that an endpoint's channel can take. Those below 128 are
 * (rank * spacing + UASTC_RANGE_OFFSET) / UASTC_RANGE_UNIT, and the rest mirror them. */
typedef struct {
    int bits;
    int radix; /* 3 or 5 if a digit in that base is stored beside the bits, else 1 */
    int spacing;
} UastcRange;

enum { UASTC_RANGE_UNIT = 60, UASTC_RANGE_OFFSET = 10 };

/* Each is the count of stored channels. */
typedef enum { UASTC_GREY_ALPHA = 2, UASTC_RGB = 3, UASTC_RGBA = 4 } UastcChannels;

typedef struct {
    int code, code_bits;
    UastcChannels channels;
    int subsets;
    int planes; /* with 2, one channel has weights of its own */
    int weight_bits;
    UastcRange range;
    int first_pattern, pattern_count; /* in UASTC_PATTERNS */
    bool has_all_hints;               /* or else it lacks `bc1_weights` and `etc_bias` */
} UastcMode;

extern const UastcMode UASTC_MODES[UASTC_MODE_COUNT];

/* A weight times this, over 16 and rounded down, is its bits repeated to fill six. */
static inline int uastc_weight_step(const UastcMode *mode)
{
    static const int steps[] = {0, 16 * 63, 16 * 21, 16 * 9, 68, 33};
    return steps[mode->weight_bits];
}

/* Two bits for each texel's subset, the first texel lowest. Pattern 0 has one subset. */
enum { UASTC_PATTERN_COUNT = 61 };
extern const uint32_t UASTC_PATTERNS[UASTC_PATTERN_COUNT];

/* What saves a transcoder a search. No hint changes the block's own texels. */
typedef struct {
    bool bc1_direct;  /* BC1 can take the endpoints and weights as they are */
    bool bc1_weights; /* BC1 can take the weights, and fit endpoints to them */
    bool etc_flip, etc_differential;
    uint8_t etc_tables[2]; /* a solid block has one */
    uint8_t etc_bias;
    uint8_t etc_solid_selector, etc_solid_color[3];
    uint8_t eac_table, eac_multiplier; /* for alpha; the multiplier is never 0 */
} UastcHints;

typedef struct {
    int mode;
    int pattern;      /* an index into UASTC_PATTERNS that the mode allows */
    int lone_channel; /* that uses the second plane of weights */
    /* RGBA values, each in the mode's range. Both ends of a solid block are its colour. */
    uint8_t ends[MOST_SUBSETS][2][4];
    uint8_t weights[2][BLOCK_TEXELS]; /* below 1 << weight_bits */
    UastcHints hints;
} UastcBlock;

/* The value of the range that is nearest to an 8-bit code. */
uint8_t uastc_nearest_value(const UastcRange *range, int code);

/* Any weights will do: where the format needs it, a line is stored turned end for end. */
void uastc_pack(const UastcBlock *block, uint8_t out[UASTC_BYTES]);

/* An invalid block comes out as solid magenta, as the format requires. */
void uastc_unpack(const uint8_t bytes[UASTC_BYTES], UastcBlock *block);

/* sRGB textures round their blends differently, by at most one code. */
void uastc_texels(const UastcBlock *block, bool srgb, uint8_t texels[BLOCK_TEXELS][4]);

/* Whether any of the blocks that fill `size` bytes can be less than opaque. */
bool uastc_has_alpha(const uint8_t *blocks, size_t size);

BlockDecoder decode_uastc, decode_uastc_srgb;

#endif
