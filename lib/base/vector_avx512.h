/* The AVX-512 back end of vector.h. */
#ifndef BURNISH_BASE_VECTOR_AVX512_H
#define BURNISH_BASE_VECTOR_AVX512_H

#include <immintrin.h>

#define LANES 16
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
#define THREE_QUARTER_LANES 0, 0, 1, 2, 3, 3, 4, 5, 6, 6, 7, 8, 9, 9, 10, 11

typedef float vf __attribute__((vector_size(64)));
typedef int32_t vi __attribute__((vector_size(64)));
typedef __mmask16 vmask;

#define v_min(a, b) ((vf)_mm512_min_ps(a, b))
#define v_max(a, b) ((vf)_mm512_max_ps(a, b))
#define v_sqrt(a) ((vf)_mm512_sqrt_ps(a))
#define v_less(a, b) _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ)
#define v_select(mask, if_set, if_clear) ((vf)_mm512_mask_blend_ps(mask, if_clear, if_set))
#define v_any(mask) ((vmask)(mask) != 0)

#endif
