/* Part of rdo_kernels.c: what bytes will cost once they are compressed, and choosing selectors with
 * that in mind. */
#ifndef BURNISH_SIZE_RDO_RATE_H
#define BURNISH_SIZE_RDO_RATE_H

#include "size/rdo_block.h"

/* In bits. A match is a length, a count of the literal bytes before it, and a distance, which costs
 * little if it is one of the last few. */
#define MATCH_BITS 7.0f
#define DISTANCE_CODE_BITS 3.0f
#define CONTINUED_MATCH_BITS 0.5f
enum { RECENT_DISTANCES = 2 };

typedef struct {
    _Alignas(64) float byte_bits[256];
    int recent[RECENT_DISTANCES]; /* in blocks, the latest first */
    bool is_matching;             /* the last byte was part of a match, at recent[0] */
    int block_bytes;
} RateModel;

/* A byte costs what a Huffman code would give it. Old counts fade, so that the costs follow the
 * image, and values that are cheap get chosen more and become cheaper still. */
VECTOR_FUNCTION void learn_byte_bits(RateModel *model, ByteCounts *counts)
{
    const float unseen = 0.25f, memory = 8192;
    float total = 256 * unseen;
    for (int value = 0; value < 256; value++)
        total += counts->counts[value];
    float fade = total > memory ? memory / total : 1;
    FOR_EACH_VECTOR (value, 256) {
        vf count = v_load(counts->counts + value);
        v_store(model->byte_bits + value, v_clamp(v_log2(total / (count + unseen)), 1, 11));
        v_store(counts->counts + value, count * fade);
    }
}

VECTOR_FUNCTION float match_bits(const RateModel *model, int distance)
{
    for (int i = 0; i < RECENT_DISTANCES; i++)
        if (distance == model->recent[i])
            return MATCH_BITS + (float)i;
    return MATCH_BITS + DISTANCE_CODE_BITS +
           (float)(31 - __builtin_clz((unsigned)(distance * model->block_bytes)));
}

/* How a part would be stored. */
typedef struct {
    float bits;
    uint32_t matched; /* a bit for each byte that is part of a match */
} Rate;

/* A bit for each of eight bytes that is the same in both. */
VECTOR_FUNCTION uint32_t equal_bytes(const uint8_t *a, const uint8_t *b)
{
    const uint64_t low_sevens = 0x7F7F7F7F7F7F7F7Full, gather_top_bits = 0x0002040810204081ull;
    uint64_t first, second;
    memcpy(&first, a, sizeof first);
    memcpy(&second, b, sizeof second);
    uint64_t apart = first ^ second;
    uint64_t top_bits = ~(((apart & low_sevens) + low_sevens) | apart | low_sevens);
    return (uint32_t)(top_bits * gather_top_bits >> 56);
}

/* Given the part that lies `distance` blocks earlier, or none if that is 0. */
VECTOR_FUNCTION Rate rate_of(const RateModel *model, const uint8_t *part, int size,
                             const uint8_t *earlier, int distance)
{
    uint32_t equal = 0;
    for (int i = 0; distance > 0 && i < size; i += 8)
        equal |= equal_bytes(part + i, earlier + i) << i;

    /* Runs of at least three equal bytes are matches, and so is a run that carries one on. */
    uint32_t starts = equal & equal >> 1 & equal >> 2;
    Rate rate = {.matched = starts | starts << 1 | starts << 2};
    bool continues = model->is_matching && distance == model->recent[0] && equal & 1;
    if (continues)
        rate.matched |= equal & ~(equal + 1);
    for (uint32_t firsts = rate.matched & ~(rate.matched << 1); firsts; firsts &= firsts - 1)
        rate.bits += continues && firsts & 1 ? CONTINUED_MATCH_BITS : match_bits(model, distance);
    for (uint32_t literals = ~rate.matched & ((1u << size) - 1); literals; literals &= literals - 1)
        rate.bits += model->byte_bits[part[__builtin_ctz(literals)]];
    return rate;
}

VECTOR_FUNCTION void learn_from_part(RateModel *model, ByteCounts *counts, const uint8_t *part,
                                     int size, Rate rate, int distance)
{
    for (int i = 0; i < size; i++)
        counts->counts[part[i]] += (float)(~rate.matched >> i & 1);
    if (rate.matched && distance != model->recent[0]) {
        model->recent[1] = model->recent[0];
        model->recent[0] = distance;
    }
    model->is_matching = rate.matched >> (size - 1);
}

VECTOR_FUNCTION uint64_t load_selectors(const LineCodec *codec, const uint8_t *part)
{
    uint64_t bits = 0;
    for (int i = codec->selector_start; i < codec->size; i++)
        bits |= (uint64_t)part[i] << 8 * (i - codec->selector_start);
    return codec->is_anchored ? (bits & ~0xFull) | (bits & 0xF) >> 1 : bits;
}

VECTOR_FUNCTION void shares_of(const LineCodec *codec, const uint8_t *part, Plane *shares)
{
    uint64_t selectors = load_selectors(codec, part), mask = (1u << codec->selector_bits) - 1;
    for (int i = 0; i < BLOCK_TEXELS; i++, selectors >>= codec->selector_bits)
        shares->at[i] = codec->shares[selectors & mask];
}

/* Selectors of three bits straddle the bytes, so they simply take the nearest value. */
VECTOR_FUNCTION void put_nearest_selectors(const LineCodec *codec, const Plane *shares,
                                           uint8_t *part)
{
    static const uint8_t by_position[8] = {0, 2, 3, 4, 5, 6, 7, 1};
    uint64_t bits = 0;
    for (int i = 0; i < BLOCK_TEXELS; i++)
        bits |= (uint64_t)by_position[(int)(saturate(shares->at[i]) * 7 + 0.5f)] << 3 * i;
    for (int i = codec->selector_start; i < codec->size; i++, bits >>= 8)
        part[i] = (uint8_t)bits;
}

/* For each value of half a byte, the shares of the one or two selectors in it. */
typedef struct {
    Plane first, second;
    Plane anchor; /* for the half that holds an anchored selector */
} NibbleShares;

VECTOR_FUNCTION void find_nibble_shares(const LineCodec *codec, NibbleShares *nibbles)
{
    for (int value = 0; value < 16; value++) {
        nibbles->first.at[value] = codec->shares[codec->selector_bits == 2 ? value & 3 : value];
        nibbles->second.at[value] = codec->shares[value >> 2];
        nibbles->anchor.at[value] = codec->shares[value >> 1];
    }
}

/* What each value of one half of a byte adds to the squared error, in squared shares. */
VECTOR_FUNCTION void nibble_errors(const LineCodec *codec, const NibbleShares *nibbles,
                                   const Plane *shares, int nibble, float scale, Plane *errors)
{
    bool has_two = codec->selector_bits == 2;
    const Plane *first = codec->is_anchored && nibble == 0 ? &nibbles->anchor : &nibbles->first;
    const float *wanted = shares->at + (has_two ? 2 * nibble : nibble);
    FOR_EACH_VECTOR (value, 16) {
        vf miss = v_load(first->at + value) - wanted[0], square = miss * miss;
        if (has_two) {
            miss = v_load(nibbles->second.at + value) - wanted[1];
            square += miss * miss;
        }
        v_store(errors->at + value, scale * square);
    }
}

/* Gives each byte of selectors the best of all its 256 values. `bits_per_error` turns a squared
 * share into bits. A cost's lowest bits are replaced by its value, so the least holds both. */
VECTOR_FUNCTION void put_cheap_selectors(const LineCodec *codec, const NibbleShares *nibbles,
                                         const RateModel *model, const Plane *shares,
                                         float bits_per_error, uint8_t *part)
{
    for (int byte = 0; byte < codec->size - codec->selector_start; byte++) {
        uint8_t *out = &part[codec->selector_start + byte];
        Plane low, high, best;
        nibble_errors(codec, nibbles, shares, 2 * byte, bits_per_error, &low);
        nibble_errors(codec, nibbles, shares, 2 * byte + 1, bits_per_error, &high);
        for (int value = ~*out & 1; codec->is_anchored && byte == 0 && value < 16; value += 2)
            low.at[value] = 1e30f; /* this bit belongs to the endpoints */
        FOR_EACH_VECTOR (value, 16) {
            vu lows = (vu)v_to_int(v_lane_numbers()) + (uint32_t)value;
            vf least[2] = {v_splat(3e38f), v_splat(3e38f)}; /* two, to overlap in the processor */
            for (uint32_t upper = 0; upper < 16; upper++) {
                vf cost = high.at[upper] + v_load(model->byte_bits + 16 * upper + value);
                least[upper % 2] = v_min(least[upper % 2], (vf)(((vu)cost & ~15u) | upper));
            }
            vu uppers = (vu)v_min(least[0], least[1]);
            vu cost = (vu)((vf)uppers + v_load(low.at + value));
            v_store(best.at + value, (vf)((cost & ~255u) | (uppers & 15) << 4 | lows));
        }
        float least = plane_least(&best);
        uint32_t bits;
        memcpy(&bits, &least, sizeof bits);
        *out = (uint8_t)bits;
    }
}

#endif
