/* Rounding to nearest, ties to even, in one instruction where there is one. For sizes below 2^22.
 *
 * v_nearest is v_round, but that a zero may come out with either sign. So neither divide by its
 * result nor read its bits. v_nearest_int gives an integer. */
#ifndef BURNISH_BASE_VECTOR_ROUNDING_H
#define BURNISH_BASE_VECTOR_ROUNDING_H

#include "base/vector.h"

#if defined(KERNEL_AVX512)
#define v_nearest(value) v_round(value)
#define v_nearest_int(value) ((vi)_mm512_cvtps_epi32(value))
#elif defined(KERNEL_AVX2)
#define v_nearest(value) ((vf)_mm256_round_ps(value, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC))
#define v_nearest_int(value) ((vi)_mm256_cvtps_epi32(value))
#elif defined(__SSE2__)
#define v_nearest(value) v_round(value)
#define v_nearest_int(value) ((vi)_mm_cvtps_epi32(value))
#else
#define v_nearest(value) v_round(value)
#define v_nearest_int(value) v_to_int(v_round(value))
#endif

#endif
