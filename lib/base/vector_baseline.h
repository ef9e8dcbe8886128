/* The four-lane back end of vector.h: SSE2 on x86-64, and elsewhere plain vector extensions, which
 * the compiler turns into NEON. */
#ifndef BURNISH_BASE_VECTOR_BASELINE_H
#define BURNISH_BASE_VECTOR_BASELINE_H

#define LANES 4
#define EVEN_LANES 0, 2, 4, 6
#define ODD_LANES 1, 3, 5, 7
#define THREE_QUARTER_LANES 0, 0, 1, 2

typedef float vf __attribute__((vector_size(16)));
typedef int32_t vi __attribute__((vector_size(16)));
typedef vi vmask;

VECTOR_FUNCTION vmask v_less(vf a, vf b)
{
    return a < b;
}

VECTOR_FUNCTION vf v_select(vmask mask, vf if_set, vf if_clear)
{
    return (vf)((mask & (vi)if_set) | (~mask & (vi)if_clear));
}

#ifdef __SSE2__

#include <emmintrin.h>

#define v_min(a, b) ((vf)_mm_min_ps(a, b))
#define v_max(a, b) ((vf)_mm_max_ps(a, b))
#define v_sqrt(a) ((vf)_mm_sqrt_ps(a))
#define v_any(mask) (_mm_movemask_ps((vf)(mask)) != 0)

#else

/* As on x86, a NaN on either side gives `b`. */
VECTOR_FUNCTION vf v_min(vf a, vf b)
{
    return v_select(a < b, a, b);
}

VECTOR_FUNCTION vf v_max(vf a, vf b)
{
    return v_select(a > b, a, b);
}

VECTOR_FUNCTION vf v_sqrt(vf a)
{
    return (vf){__builtin_sqrtf(a[0]), __builtin_sqrtf(a[1]), __builtin_sqrtf(a[2]),
                __builtin_sqrtf(a[3])};
}

VECTOR_FUNCTION bool v_any(vmask mask)
{
    return (mask[0] | mask[1] | mask[2] | mask[3]) != 0;
}

#endif
#endif
