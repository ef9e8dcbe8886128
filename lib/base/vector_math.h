/* Logarithms, powers and 3-vectors on the vector layer. The C library's functions differ in their
 * last bit between systems; these do not. */
#ifndef BURNISH_BASE_VECTOR_MATH_H
#define BURNISH_BASE_VECTOR_MATH_H

#include "base/vector.h"

enum { FLOAT_MANTISSA_BITS = 23, FLOAT_EXPONENT_BIAS = 127 };

#define LN_2 0.693147181f

/* For positive x. Zero gives -127 and infinity 128. */
VECTOR_FUNCTION vf v_log2(vf x)
{
    /* x = m * 2^exponent with m between sqrt(1/2) and sqrt(2). */
    vi exponent = (vi)((vu)x - (vu)v_splat(0.707106781f)) >> FLOAT_MANTISSA_BITS;
    vf m = (vf)((vu)x - ((vu)exponent << FLOAT_MANTISSA_BITS));
    /* ln m = 2 atanh t, by its Taylor series. */
    vf t = (m - 1.0f) / (m + 1.0f), t2 = t * t;
    vf series = 1.0f + t2 * (1.0f / 3 + t2 * (1.0f / 5 + t2 * (1.0f / 7)));
    return v_to_float(exponent) + t * series * (2.0f / LN_2);
}

/* Exact for whole x. Never below 2^-126, so that no subnormal slows what follows. */
VECTOR_FUNCTION vf v_exp2(vf x)
{
    x = v_clamp(x, -126.0f, 127.0f);
    vf whole = v_round(x), y = (x - whole) * LN_2, y2 = y * y;
    /* e^y by its Taylor series, in pairs of terms that run side by side. */
    vf high = (1.0f / 24 + y * (1.0f / 120)) + y2 * (1.0f / 720 + y * (1.0f / 5040));
    vf series = 1.0f + (y + y2 * ((1.0f / 2 + y * (1.0f / 6)) + y2 * high));
    return series * (vf)((vu)(v_to_int(whole) + FLOAT_EXPONENT_BIAS) << FLOAT_MANTISSA_BITS);
}

VECTOR_FUNCTION vf v_pow(vf base, vf exponent)
{
    return v_exp2(exponent * v_log2(base));
}

typedef struct {
    vf x, y, z;
} vf3;

VECTOR_FUNCTION vf3 v3_splat(float x, float y, float z)
{
    return (vf3){v_splat(x), v_splat(y), v_splat(z)};
}

VECTOR_FUNCTION vf3 v3_add(vf3 a, vf3 b)
{
    return (vf3){a.x + b.x, a.y + b.y, a.z + b.z};
}

VECTOR_FUNCTION vf3 v3_sub(vf3 a, vf3 b)
{
    return (vf3){a.x - b.x, a.y - b.y, a.z - b.z};
}

VECTOR_FUNCTION vf3 v3_scale(vf3 a, vf factor)
{
    return (vf3){a.x * factor, a.y * factor, a.z * factor};
}

VECTOR_FUNCTION vf3 v3_mix(vf3 from, vf3 to, vf share)
{
    return v3_add(from, v3_scale(v3_sub(to, from), share));
}

VECTOR_FUNCTION vf v3_dot(vf3 a, vf3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

VECTOR_FUNCTION vf v3_length(vf3 a)
{
    return v_sqrt(v3_dot(a, a));
}

/* The zero vector stays zero. */
VECTOR_FUNCTION vf3 v3_normalize(vf3 a)
{
    return v3_scale(a, 1.0f / v_at_least(v3_length(a), 1e-18f));
}

VECTOR_FUNCTION vf3 v3_select(vmask mask, vf3 if_set, vf3 if_clear)
{
    return (vf3){v_select(mask, if_set.x, if_clear.x), v_select(mask, if_set.y, if_clear.y),
                 v_select(mask, if_set.z, if_clear.z)};
}

#endif
