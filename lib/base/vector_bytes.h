/* Eight bytes at a time, each widened to 16 bits so that sums and differences fit. It is for work
 * that goes one pixel after another, which wider vectors would not speed up. */
#ifndef BURNISH_BASE_VECTOR_BYTES_H
#define BURNISH_BASE_VECTOR_BYTES_H

#include "base/vector.h"

enum { BYTE_LANES = 8 };

/* It takes C's operators. A comparison gives -1 where it holds, else 0. */
typedef int16_t vb __attribute__((vector_size(2 * BYTE_LANES)));
typedef uint8_t vb_halves __attribute__((vector_size(2 * BYTE_LANES)));

/* Modulo 256, for lanes that hold 0 to 255. */
VECTOR_FUNCTION vb vb_wrapping_add(vb a, vb b)
{
    return (vb)((vb_halves)a + (vb_halves)b);
}

VECTOR_FUNCTION vb vb_wrapping_sub(vb a, vb b)
{
    return (vb)((vb_halves)a - (vb_halves)b);
}

#ifdef __SSE2__

VECTOR_FUNCTION vb vb_load(const uint8_t *from)
{
    return (vb)_mm_unpacklo_epi8(_mm_loadl_epi64((const void *)from), _mm_setzero_si128());
}

VECTOR_FUNCTION void vb_store(uint8_t *to, vb value)
{
    _mm_storel_epi64((void *)to, _mm_packus_epi16((__m128i)value, (__m128i)value));
}

VECTOR_FUNCTION vb vb_min(vb a, vb b)
{
    return (vb)_mm_min_epi16((__m128i)a, (__m128i)b);
}

VECTOR_FUNCTION vb vb_max(vb a, vb b)
{
    return (vb)_mm_max_epi16((__m128i)a, (__m128i)b);
}

#else

typedef uint8_t vb_narrow __attribute__((vector_size(BYTE_LANES)));

VECTOR_FUNCTION vb vb_load(const uint8_t *from)
{
    vb_narrow bytes, zero = {0};
    memcpy(&bytes, from, sizeof bytes);
    return (vb)__builtin_shufflevector(bytes, zero, 0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14,
                                       7, 15);
}

VECTOR_FUNCTION void vb_store(uint8_t *to, vb value)
{
    vb_narrow bytes = __builtin_convertvector(value, vb_narrow);
    memcpy(to, &bytes, sizeof bytes);
}

VECTOR_FUNCTION vb vb_min(vb a, vb b)
{
    return b ^ ((a ^ b) & (a < b));
}

VECTOR_FUNCTION vb vb_max(vb a, vb b)
{
    return a ^ ((a ^ b) & (a < b));
}

#endif
#endif
