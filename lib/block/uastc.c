#include "block/uastc.h"

#include "image/image.h"

#include <string.h>

/* Mode 3 has six ends of three channels. */
enum { MOST_VALUES = 18 };

/* A value as it is stored. The lowest of the bits says whether it is mirrored. */
typedef struct {
    int bits, digit;
} EndCode;

static EndCode code_of_value(const UastcRange *range, int value)
{
    int mirrored = value > 127, low = mirrored ? 255 - value : value;
    int rank = divide_up(low * UASTC_RANGE_UNIT - UASTC_RANGE_OFFSET, range->spacing);
    return (EndCode){rank / range->radix << 1 | mirrored, rank % range->radix};
}

/* Without digits, the bits are simply the value's highest ones. */
static int value_of_code(const UastcRange *range, EndCode code)
{
    if (range->radix == 1)
        return code.bits << (8 - range->bits) | code.bits >> (2 * range->bits - 8);
    int rank = (code.bits >> 1) * range->radix + code.digit;
    int low = (rank * range->spacing + UASTC_RANGE_OFFSET) / UASTC_RANGE_UNIT;
    return code.bits & 1 ? 255 - low : low;
}

uint8_t uastc_nearest_value(const UastcRange *range, int code)
{
    int low = code > 127 ? 255 - code : code, last_rank = (range->radix << range->bits) / 2 - 1;
    int rank = min_int((low * UASTC_RANGE_UNIT + range->spacing / 2) / range->spacing, last_rank);
    int value = (rank * range->spacing + UASTC_RANGE_OFFSET) / UASTC_RANGE_UNIT;
    return (uint8_t)(code > 127 ? 255 - value : value);
}

/* Digits are stored in groups, each as one number. */
static int digits_in_group(const UastcRange *range)
{
    return range->radix == 3 ? 5 : 3;
}

static int bits_of_group(const UastcRange *range, int digits)
{
    static const int ternary[] = {0, 2, 4, 5, 7, 8}, quinary[] = {0, 3, 5, 7};
    return (range->radix == 3 ? ternary : quinary)[digits];
}

static int stored_channel(const UastcMode *mode, int index)
{
    return mode->channels == UASTC_GREY_ALPHA && index == 1 ? ALPHA : index;
}

static int pattern_bits(const UastcMode *mode)
{
    return mode->subsets == 1 ? 0 : mode->subsets == 2 ? 5 : 4;
}

/* With grey and alpha, the second plane is always alpha's. */
static int lone_channel_bits(const UastcMode *mode)
{
    return mode->planes == 2 && mode->channels != UASTC_GREY_ALPHA ? 2 : 0;
}

static int subset_of(const UastcBlock *block, int texel)
{
    return (int)(UASTC_PATTERNS[block->pattern] >> 2 * texel & 3);
}

/* A subset's first texel, whose weight is stored without its top bit. */
static int anchor_of(const UastcBlock *block, int subset)
{
    uint32_t other = UASTC_PATTERNS[block->pattern] ^ 0x55555555u * (uint32_t)subset;
    return __builtin_ctz(~(other | other >> 1) & 0x55555555u) / 2;
}

/* A bit for each anchor. */
static uint32_t anchors_of(const UastcBlock *block)
{
    uint32_t anchors = 0;
    for (int subset = 0; subset < UASTC_MODES[block->mode].subsets; subset++)
        anchors |= 1u << anchor_of(block, subset);
    return anchors;
}

static int plane_of(const UastcBlock *block, int channel)
{
    return UASTC_MODES[block->mode].planes == 2 && channel == block->lone_channel;
}

/* Turns each line whose anchor lies in its far half. The texels stay the same. */
static void orient_lines(UastcBlock *block)
{
    const UastcMode *mode = &UASTC_MODES[block->mode];
    uint8_t last = (uint8_t)((1 << mode->weight_bits) - 1);
    for (int line = 0; line < mode->subsets * mode->planes; line++) {
        int subset = mode->planes == 1 ? line : 0, plane = line - subset;
        if (block->weights[plane][anchor_of(block, subset)] <= last / 2)
            continue;
        for (int i = 0; i < BLOCK_TEXELS; i++)
            block->weights[plane][i] ^= subset_of(block, i) == subset ? last : 0;
        for (int c = 0; c < 4; c++) {
            if (plane_of(block, c) != plane)
                continue;
            uint8_t from = block->ends[subset][0][c];
            block->ends[subset][0][c] = block->ends[subset][1][c];
            block->ends[subset][1][c] = from;
        }
    }
}

static void put(BlockBits *bits, int value, int count)
{
    bits_put(bits, (uint64_t)value, count);
}

static void put_solid(BlockBits *bits, const UastcBlock *block)
{
    for (int c = 0; c < 4; c++)
        put(bits, block->ends[0][0][c], 8);
    put(bits, block->hints.etc_differential, 1);
    put(bits, block->hints.etc_tables[0], 3);
    put(bits, block->hints.etc_solid_selector, 2);
    for (int c = 0; c < 3; c++)
        put(bits, block->hints.etc_solid_color[c], 5);
}

static void take_solid(BlockBits *bits, UastcBlock *block)
{
    for (int c = 0; c < 4; c++)
        block->ends[0][0][c] = block->ends[0][1][c] = (uint8_t)bits_take(bits, 8);
    block->hints.etc_differential = bits_take(bits, 1);
    block->hints.etc_tables[0] = (uint8_t)bits_take(bits, 3);
    block->hints.etc_solid_selector = (uint8_t)bits_take(bits, 2);
    for (int c = 0; c < 3; c++)
        block->hints.etc_solid_color[c] = (uint8_t)bits_take(bits, 5);
}

static void put_hints(BlockBits *bits, const UastcMode *mode, const UastcHints *hints)
{
    put(bits, hints->bc1_direct, 1);
    if (mode->has_all_hints)
        put(bits, hints->bc1_weights, 1);
    put(bits, hints->etc_flip, 1);
    put(bits, hints->etc_differential, 1);
    put(bits, hints->etc_tables[0], 3);
    put(bits, hints->etc_tables[1], 3);
    if (mode->has_all_hints)
        put(bits, hints->etc_bias, 5);
    if (mode->channels != UASTC_RGB) {
        put(bits, hints->eac_table, 4);
        put(bits, hints->eac_multiplier, 4);
    }
}

static void take_hints(BlockBits *bits, const UastcMode *mode, UastcHints *hints)
{
    hints->bc1_direct = bits_take(bits, 1);
    if (mode->has_all_hints)
        hints->bc1_weights = bits_take(bits, 1);
    hints->etc_flip = bits_take(bits, 1);
    hints->etc_differential = bits_take(bits, 1);
    hints->etc_tables[0] = (uint8_t)bits_take(bits, 3);
    hints->etc_tables[1] = (uint8_t)bits_take(bits, 3);
    if (mode->has_all_hints)
        hints->etc_bias = (uint8_t)bits_take(bits, 5);
    if (mode->channels != UASTC_RGB) {
        hints->eac_table = (uint8_t)bits_take(bits, 4);
        hints->eac_multiplier = (uint8_t)bits_take(bits, 4);
    }
}

/* All the digits come first, then all the bits. */
static void put_ends(BlockBits *bits, const UastcMode *mode, const UastcBlock *block)
{
    const UastcRange *range = &mode->range;
    EndCode codes[MOST_VALUES];
    int count = 0;
    for (int subset = 0; subset < mode->subsets; subset++) {
        for (int i = 0; i < 2 * (int)mode->channels; i++) {
            int value = block->ends[subset][i % 2][stored_channel(mode, i / 2)];
            codes[count++] = range->radix == 1 ? (EndCode){value >> (8 - range->bits), 0}
                                               : code_of_value(range, value);
        }
    }
    for (int first = 0; range->radix > 1 && first < count; first += digits_in_group(range)) {
        int digits = min_int(digits_in_group(range), count - first), group = 0;
        for (int i = first + digits - 1; i >= first; i--)
            group = group * range->radix + codes[i].digit;
        put(bits, group, bits_of_group(range, digits));
    }
    for (int i = 0; i < count; i++)
        put(bits, codes[i].bits, range->bits);
}

static void take_ends(BlockBits *bits, const UastcMode *mode, UastcBlock *block)
{
    const UastcRange *range = &mode->range;
    int digits[MOST_VALUES] = {0}, count = mode->subsets * 2 * (int)mode->channels;
    for (int first = 0; range->radix > 1 && first < count; first += digits_in_group(range)) {
        int end = min_int(first + digits_in_group(range), count);
        int group = bits_take(bits, bits_of_group(range, end - first));
        for (int i = first; i < end; i++, group /= range->radix)
            digits[i] = group % range->radix;
    }
    memset(block->ends, 255, sizeof block->ends);
    const int *digit = digits;
    for (int subset = 0; subset < mode->subsets; subset++) {
        for (int i = 0; i < 2 * (int)mode->channels; i++) {
            uint8_t *end = block->ends[subset][i % 2];
            EndCode code = {bits_take(bits, range->bits), *digit++};
            end[stored_channel(mode, i / 2)] = (uint8_t)value_of_code(range, code);
            if (mode->channels == UASTC_GREY_ALPHA)
                end[GREEN] = end[BLUE] = end[RED];
        }
    }
}

static void put_weights(BlockBits *bits, const UastcMode *mode, const UastcBlock *block)
{
    uint32_t anchors = anchors_of(block);
    for (int first = 0; first < BLOCK_TEXELS; first += BLOCK_TEXELS / 2) {
        uint64_t run = 0;
        int count = 0;
        for (int i = first; i < first + BLOCK_TEXELS / 2; i++) {
            int width = mode->weight_bits - (int)(anchors >> i & 1);
            run |= (uint64_t)block->weights[0][i] << count;
            if (mode->planes == 2)
                run |= (uint64_t)block->weights[1][i] << (count + width);
            count += width * mode->planes;
        }
        bits_put(bits, run, count);
    }
}

void uastc_pack(const UastcBlock *block, uint8_t out[UASTC_BYTES])
{
    const UastcMode *mode = &UASTC_MODES[block->mode];
    BlockBits bits = {0};
    put(&bits, mode->code, mode->code_bits);
    if (block->mode == UASTC_SOLID_MODE) {
        put_solid(&bits, block);
    } else {
        UastcBlock oriented = *block;
        orient_lines(&oriented);
        put_hints(&bits, mode, &block->hints);
        put(&bits, block->pattern - mode->first_pattern, pattern_bits(mode));
        if (lone_channel_bits(mode))
            put(&bits, block->lone_channel, lone_channel_bits(mode));
        put_ends(&bits, mode, &oriented);
        put_weights(&bits, mode, &oriented);
    }
    memcpy(out, bits.words, UASTC_BYTES);
}

/* Returns -1 for the code that is reserved. */
static int mode_of(const uint8_t *bytes)
{
    for (int number = 0; number < UASTC_MODE_COUNT; number++)
        if ((bytes[0] & ((1 << UASTC_MODES[number].code_bits) - 1)) == UASTC_MODES[number].code)
            return number;
    return -1;
}

static bool unpack_if_valid(const uint8_t *bytes, UastcBlock *block)
{
    *block = (UastcBlock){.mode = mode_of(bytes)};
    if (block->mode < 0)
        return false;
    const UastcMode *mode = &UASTC_MODES[block->mode];
    BlockBits bits = {.used = mode->code_bits};
    memcpy(bits.words, bytes, UASTC_BYTES);
    if (block->mode == UASTC_SOLID_MODE) {
        take_solid(&bits, block);
        return true;
    }
    take_hints(&bits, mode, &block->hints);
    if (mode->channels != UASTC_RGB && block->hints.eac_multiplier == 0)
        return false;
    int pattern = bits_take(&bits, pattern_bits(mode));
    if (pattern >= mode->pattern_count)
        return false;
    block->pattern = mode->first_pattern + pattern;
    block->lone_channel = lone_channel_bits(mode) ? bits_take(&bits, 2) : ALPHA;
    take_ends(&bits, mode, block);
    uint32_t anchors = anchors_of(block);
    for (int i = 0; i < BLOCK_TEXELS; i++)
        for (int plane = 0; plane < mode->planes; plane++)
            block->weights[plane][i] =
                (uint8_t)bits_take(&bits, mode->weight_bits - (int)(anchors >> i & 1));
    return true;
}

void uastc_unpack(const uint8_t bytes[UASTC_BYTES], UastcBlock *block)
{
    if (!unpack_if_valid(bytes, block))
        *block = (UastcBlock){.mode = UASTC_SOLID_MODE,
                              .ends = {{{255, 0, 255, 255}, {255, 0, 255, 255}}}};
}

/* The upper half moves up by one, to reach 64. */
static int weight_in_64ths(const UastcMode *mode, int weight)
{
    int repeated = weight * uastc_weight_step(mode) >> 4;
    return repeated + (repeated > 32);
}

void uastc_texels(const UastcBlock *block, bool srgb, uint8_t texels[BLOCK_TEXELS][4])
{
    const UastcMode *mode = &UASTC_MODES[block->mode];
    uint8_t from[BLOCK_TEXELS * 4], to[BLOCK_TEXELS * 4], shares[BLOCK_TEXELS * 4];
    for (size_t i = 0; i < BLOCK_TEXELS; i++) {
        int subset = subset_of(block, (int)i);
        memcpy(from + 4 * i, block->ends[subset][0], 4);
        memcpy(to + 4 * i, block->ends[subset][1], 4);
        memset(shares + 4 * i, weight_in_64ths(mode, block->weights[0][i]), 4);
    }
    for (int i = 0; mode->planes == 2 && i < BLOCK_TEXELS; i++)
        shares[4 * i + block->lone_channel] = (uint8_t)weight_in_64ths(mode, block->weights[1][i]);

    /* ASTC widens the ends to 16 bits, and keeps the top 8 of their blend. It widens by adding a
     * half for sRGB, and otherwise by repeating the byte. */
    uint8_t *out = (uint8_t *)texels;
    for (int i = 0; i < BLOCK_TEXELS * 4; i++) {
        uint16_t sum = (uint16_t)(from[i] * (64 - shares[i]) + to[i] * shares[i]);
        uint16_t widening = srgb ? 32 : (uint16_t)(sum + 32) >> 8;
        out[i] = (uint8_t)((uint16_t)(sum + widening) >> 6);
    }
}

bool uastc_has_alpha(const uint8_t *blocks, size_t size)
{
    for (size_t at = 0; at < size; at += UASTC_BYTES) {
        int number = mode_of(blocks + at);
        if (number < 0 || UASTC_MODES[number].channels == UASTC_RGB)
            continue;
        UastcBlock block;
        uastc_unpack(blocks + at, &block);
        for (int end = 0; end < 2 * UASTC_MODES[block.mode].subsets; end++)
            if (block.ends[end / 2][end % 2][ALPHA] < 255)
                return true;
    }
    return false;
}

void decode_uastc(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    UastcBlock fields;
    uastc_unpack(block, &fields);
    uastc_texels(&fields, false, texels);
}

void decode_uastc_srgb(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4])
{
    UastcBlock fields;
    uastc_unpack(block, &fields);
    uastc_texels(&fields, true, texels);
}
