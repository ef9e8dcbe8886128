/* The sRGB transfer function of IEC 61966-2-1. */
#ifndef BURNISH_COLOR_SRGB_VECTOR_H
#define BURNISH_COLOR_SRGB_VECTOR_H

#include "base/vector_math.h"

VECTOR_FUNCTION vf v_srgb_to_linear(vf encoded)
{
    vf curve = v_pow(1.0f - (1.0f - encoded) * (1.0f / 1.055f), v_splat(2.4f));
    return v_select(v_above(encoded, 0.04045f), curve, encoded * (1.0f / 12.92f));
}

/* Clamps to 0-1. Both directions are written about 1, so that white stays exactly white. */
VECTOR_FUNCTION vf v_linear_to_srgb(vf linear)
{
    linear = v_saturate(linear);
    vf curve = 1.0f - 1.055f * (1.0f - v_pow(linear, v_splat(1.0f / 2.4f)));
    return v_select(v_above(linear, 0.0031308f), curve, linear * 12.92f);
}

/* Of linear Rec.709 light. */
VECTOR_FUNCTION vf v_luminance(vf3 linear)
{
    return v3_dot(linear, v3_splat(0.2126f, 0.7152f, 0.0722f));
}

#endif
