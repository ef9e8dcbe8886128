/* The AVX2 back end of vector.h. */
#ifndef BURNISH_BASE_VECTOR_AVX2_H
#define BURNISH_BASE_VECTOR_AVX2_H

#include <immintrin.h>

#define LANES 8
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#define THREE_QUARTER_LANES 0, 0, 1, 2, 3, 3, 4, 5

typedef float vf __attribute__((vector_size(32)));
typedef int32_t vi __attribute__((vector_size(32)));
typedef vi vmask;

#define v_min(a, b) ((vf)_mm256_min_ps(a, b))
#define v_max(a, b) ((vf)_mm256_max_ps(a, b))
#define v_sqrt(a) ((vf)_mm256_sqrt_ps(a))
#define v_less(a, b) ((vmask)_mm256_cmp_ps(a, b, _CMP_LT_OQ))
#define v_select(mask, if_set, if_clear) ((vf)_mm256_blendv_ps(if_clear, if_set, (vf)(mask)))
#define v_any(mask) (_mm256_movemask_ps((vf)(mask)) != 0)

#endif
