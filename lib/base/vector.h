/* The vector layer: a texel or a block in each lane.
 *
 * `vf` and `vi` take C's arithmetic operators, with scalars on either side. A `vmask` comes from a
 * comparison, takes & and |, and is spent in v_select. Every operation is exactly rounded and no
 * lane sees another, so results do not depend on the width. A kernel that skips work through v_any
 * must keep that true: skip only what would have changed no lane. */
#ifndef BURNISH_BASE_VECTOR_H
#define BURNISH_BASE_VECTOR_H

#include "base/simd.h"

#include <string.h>

#define VECTOR_FUNCTION static inline __attribute__((always_inline))

#if defined(KERNEL_AVX512)
#include "base/vector_avx512.h"
#elif defined(KERNEL_AVX2)
#include "base/vector_avx2.h"
#else
#include "base/vector_baseline.h"
#endif

typedef uint32_t vu __attribute__((vector_size(4 * LANES)));

/* Steps `x` over a row. The last step reaches into the row's padding. */
#define FOR_EACH_VECTOR(x, count) for (int x = 0; (x) < (count); (x) += LANES)

VECTOR_FUNCTION vf v_splat(float value)
{
    return value - (vf){0};
}

VECTOR_FUNCTION vf v_load(const float *from)
{
    vf value;
    memcpy(&value, from, sizeof value);
    return value;
}

VECTOR_FUNCTION vi v_load_int(const int32_t *from)
{
    vi value;
    memcpy(&value, from, sizeof value);
    return value;
}

VECTOR_FUNCTION void v_store(float *to, vf value)
{
    memcpy(to, &value, sizeof value);
}

VECTOR_FUNCTION vf v_gather(const float *table, vi index)
{
    vf value = {0}; /* element loads beat the gather instruction on AMD and on patched Intel */
    for (int lane = 0; lane < LANES; lane++)
        value[lane] = table[index[lane]];
    return value;
}

/* Truncates towards zero. */
VECTOR_FUNCTION vi v_to_int(vf value)
{
    return __builtin_convertvector(value, vi);
}

VECTOR_FUNCTION vf v_to_float(vi value)
{
    return __builtin_convertvector(value, vf);
}

/* 0, 1, 2 and so on. */
VECTOR_FUNCTION vf v_lane_numbers(void)
{
    static const float numbers[MOST_LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return v_load(numbers);
}

/* The even and the odd elements of `first` followed by `second`. */
VECTOR_FUNCTION vf v_evens(vf first, vf second)
{
    return __builtin_shufflevector(first, second, EVEN_LANES);
}

VECTOR_FUNCTION vf v_odds(vf first, vf second)
{
    return __builtin_shufflevector(first, second, ODD_LANES);
}

/* One channel of interleaved 8-bit texels. Both read 4 * LANES bytes. */
VECTOR_FUNCTION vi v_load_every_fourth_byte(const uint8_t *from)
{
    vi words;
    memcpy(&words, from, sizeof words);
    return words & 0xFF;
}

VECTOR_FUNCTION vi v_load_every_third_byte(const uint8_t *from)
{
    vu words;
    memcpy(&words, from, sizeof words);
    /* Byte 3 * lane is in word 3 * lane / 4. */
    words = __builtin_shufflevector(words, words, THREE_QUARTER_LANES);
    vu byte_in_word = 3 * (vu)v_to_int(v_lane_numbers()) % 4;
    return (vi)(words >> 8 * byte_in_word) & 0xFF;
}

VECTOR_FUNCTION vmask v_greater(vf a, vf b)
{
    return v_less(b, a);
}

VECTOR_FUNCTION vmask v_above(vf value, float bound)
{
    return v_less(v_splat(bound), value);
}

VECTOR_FUNCTION vmask v_below(vf value, float bound)
{
    return v_less(value, v_splat(bound));
}

VECTOR_FUNCTION vmask v_not(vmask mask)
{
    return (vmask)~mask;
}

/* `value` where the mask is set, else zero. */
VECTOR_FUNCTION vf v_keep(vmask mask, vf value)
{
    return v_select(mask, value, v_splat(0.0f));
}

VECTOR_FUNCTION vf v_abs(vf value)
{
    return (vf)((vu)value & 0x7FFFFFFFu);
}

/* In any bit, so that NaN differs from every number. */
VECTOR_FUNCTION vmask v_differs(vf a, vf b)
{
    return v_above(v_abs(v_to_float((vi)a ^ (vi)b)), 0.0f);
}

/* These three turn NaN into the bound, the low one where there are two. */
VECTOR_FUNCTION vf v_at_least(vf value, float low)
{
    return v_max(value, v_splat(low));
}

VECTOR_FUNCTION vf v_at_most(vf value, float high)
{
    return v_min(value, v_splat(high));
}

VECTOR_FUNCTION vf v_clamp(vf value, float low, float high)
{
    return v_at_most(v_at_least(value, low), high);
}

VECTOR_FUNCTION vf v_saturate(vf value)
{
    return v_clamp(value, 0.0f, 1.0f);
}

/* To the nearest integer, ties to even, for sizes below 2^22: floats near 1.5 * 2^23 are whole. */
VECTOR_FUNCTION vf v_round(vf value)
{
    return (value + 12582912.0f) - 12582912.0f;
}

VECTOR_FUNCTION vf v_mix(vf from, vf to, vf share)
{
    return from + (to - from) * share;
}

#endif
