/* The sRGB transfer function of IEC 61966-2-1. */
#ifndef BURNISH_COLOR_SRGB_VECTOR_H
#define BURNISH_COLOR_SRGB_VECTOR_H

#include "base/vector_math.h"

VECTOR_FUNCTION vf v_srgb_to_linear(vf encoded)
{
    vf curve = v_pow(1.0f - (1.0f - encoded) * (1.0f / 1.055f), v_splat(2.4f));
    return v_select(v_above(encoded, 0.04045f), curve, encoded * (1.0f / 12.92f));
}

/* Clamps to 0-1. Both directions are written about 1, so that white stays exactly white.
 *
 * The curve is 1 - 1.055 (1 - linear^(1 / 2.4)). In t = 1 - linear^(1 / 4) it is nearly a parabola,
 * and this minimax polynomial is within 3.4e-7 of it, which is a fortieth of a 16-bit code. */
VECTOR_FUNCTION vf v_linear_to_srgb(vf linear)
{
    linear = v_saturate(linear);
    vf t = 1.0f - v_sqrt(v_sqrt(linear)), t2 = t * t;
    vf low = (1.75830067f - 0.585124284f * t) + t2 * (-0.0750983049f + 0.0250877284f * t);
    vf high = (-0.122954921f + 0.132208777f * t) - 0.073948465f * t2;
    vf curve = 1.0f - t * (low + (t2 * t2) * high);
    return v_select(v_above(linear, 0.0031308f), curve, linear * 12.92f);
}

/* Of linear Rec.709 light. */
VECTOR_FUNCTION vf v_luminance(vf3 linear)
{
    return v3_dot(linear, v3_splat(0.2126f, 0.7152f, 0.0722f));
}

#endif
