/* Two 16-bit integers in each lane of the vector layer, for work on two texels at once.
 *
 * `vp` takes C's operators, and a comparison gives -1 or 0 in each half. Callers keep every result
 * within range. As in vector.h, no lane sees another and all back ends give the same bits. */
#ifndef BURNISH_BASE_VECTOR_PAIRS_H
#define BURNISH_BASE_VECTOR_PAIRS_H

#include "base/vector_rounding.h"

typedef int16_t vp __attribute__((vector_size(4 * LANES)));
typedef uint16_t vpu __attribute__((vector_size(4 * LANES)));

VECTOR_FUNCTION vp p_join(vi low, vi high)
{
    return (vp)(((vu)low & 0xFFFF) | (vu)high << 16);
}

VECTOR_FUNCTION vi p_low(vp pair)
{
    return (vi)((vu)pair << 16) >> 16;
}

VECTOR_FUNCTION vi p_high(vp pair)
{
    return (vi)pair >> 16;
}

#if defined(KERNEL_AVX512)
#define PAIR_INSTRUCTION(name, a, b) _mm512_##name##_epi16((__m512i)(a), (__m512i)(b))
#elif defined(KERNEL_AVX2)
#define PAIR_INSTRUCTION(name, a, b) _mm256_##name##_epi16((__m256i)(a), (__m256i)(b))
#elif defined(__SSE2__)
#define PAIR_INSTRUCTION(name, a, b) _mm_##name##_epi16((__m128i)(a), (__m128i)(b))
#endif

#define FOUR_LOW_HALVES(n) n, n, (n) + 2, (n) + 2, (n) + 4, (n) + 4, (n) + 6, (n) + 6
#define EIGHT_LOW_HALVES(n) FOUR_LOW_HALVES(n), FOUR_LOW_HALVES((n) + 8)
#if LANES == 16
#define LOW_HALVES(n) EIGHT_LOW_HALVES(n), EIGHT_LOW_HALVES((n) + 16)
#elif LANES == 8
#define LOW_HALVES(n) EIGHT_LOW_HALVES(n)
#else
#define LOW_HALVES(n) FOUR_LOW_HALVES(n)
#endif

/* A float, rounded to nearest, in both halves. */
VECTOR_FUNCTION vp p_both(vf value)
{
    vp whole = (vp)v_nearest_int(value);
    return __builtin_shufflevector(whole, whole, LOW_HALVES(0));
}

VECTOR_FUNCTION vp p_select(vp mask, vp if_set, vp if_clear)
{
    return if_clear ^ (mask & (if_set ^ if_clear));
}

/* p_dot adds the products of both halves, in 32 bits. p_scale is a * b / 65536, rounded down. */
#ifdef PAIR_INSTRUCTION

#define p_dot(a, b) ((vi)PAIR_INSTRUCTION(madd, a, b))
#define p_scale(a, b) ((vp)PAIR_INSTRUCTION(mulhi, a, b))
#define p_min(a, b) ((vp)PAIR_INSTRUCTION(min, a, b))
#define p_max(a, b) ((vp)PAIR_INSTRUCTION(max, a, b))

#else

VECTOR_FUNCTION vi p_dot(vp a, vp b)
{
    return p_low(a) * p_low(b) + p_high(a) * p_high(b);
}

VECTOR_FUNCTION vp p_scale(vp a, vp b)
{
    return p_join(p_low(a) * p_low(b) >> 16, p_high(a) * p_high(b) >> 16);
}

VECTOR_FUNCTION vp p_min(vp a, vp b)
{
    return p_select(a < b, a, b);
}

VECTOR_FUNCTION vp p_max(vp a, vp b)
{
    return p_select(a > b, a, b);
}

#endif

/* The sum of both halves. */
VECTOR_FUNCTION vf p_total(vp pair)
{
    return v_to_float(p_dot(pair, (vp){0} + 1));
}

#endif
