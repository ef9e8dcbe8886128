/* Gloss conversions. Every unit goes through alpha squared, which is finite for all of them. */
#ifndef BURNISH_SHADING_GLOSS_VECTOR_H
#define BURNISH_SHADING_GLOSS_VECTOR_H

#include "base/vector_math.h"
#include "shading/gloss.h"

/* An encoding with its logarithms taken, once for a row. */
typedef struct {
    GlossUnit unit;
    vf log_min, log_span;
} GlossScale;

VECTOR_FUNCTION GlossScale gloss_scale(GlossEncoding encoding)
{
    vf log_min = v_log2(v_splat(encoding.range.min));
    return (GlossScale){encoding.unit, log_min, v_log2(v_splat(encoding.range.max)) - log_min};
}

/* Walter et al. 2007: the Beckmann lobe that matches a Blinn-Phong power. */
VECTOR_FUNCTION vf v_power_to_alpha2(vf power)
{
    return 2.0f / (power + 2.0f);
}

VECTOR_FUNCTION vf v_alpha2_to_power(vf alpha2)
{
    return 2.0f / alpha2 - 2.0f;
}

/* Toksvig 2005: the lobe that stands for one spread over normals of this variance. */
VECTOR_FUNCTION vf v_widened_alpha2(vf alpha2, vf variance, LobeModel model)
{
    if (model == MODEL_GGX)
        return v_at_most(alpha2 + 2.0f * variance, 1.0f);
    return v_power_to_alpha2(1.0f / (1.0f / v_alpha2_to_power(alpha2) + variance));
}

VECTOR_FUNCTION vf v_gloss_to_alpha2(vf value, GlossScale scale)
{
    if (scale.unit == UNIT_POWER)
        return v_power_to_alpha2(v_at_least(value, 0.0f));
    value = v_saturate(value);
    if (scale.unit == UNIT_GLOSS)
        return v_power_to_alpha2(v_exp2(scale.log_min + value * scale.log_span));
    vf roughness = scale.unit == UNIT_SMOOTHNESS ? 1.0f - value : value;
    vf alpha = scale.unit == UNIT_ALPHA ? value : roughness * roughness;
    return alpha * alpha;
}

/* A gloss beyond the power range comes out beyond 0-1. */
VECTOR_FUNCTION vf v_alpha2_to_unclamped(vf alpha2, GlossScale scale)
{
    switch (scale.unit) {
    case UNIT_GLOSS:
        return (v_log2(v_alpha2_to_power(alpha2)) - scale.log_min) / scale.log_span;
    case UNIT_POWER:
        return v_alpha2_to_power(alpha2);
    case UNIT_ALPHA:
        return v_sqrt(alpha2);
    case UNIT_SMOOTHNESS:
        return 1.0f - v_sqrt(v_sqrt(alpha2));
    default:
        return v_sqrt(v_sqrt(alpha2));
    }
}

VECTOR_FUNCTION vf v_gloss_clamp(vf value, GlossUnit unit)
{
    return unit == UNIT_POWER ? v_at_least(value, 0.0f) : v_saturate(value);
}

/* Whether clamping moved a value by more than rounding would. */
VECTOR_FUNCTION vmask v_gloss_was_clamped(vf unclamped, vf clamped)
{
    return v_above(v_abs(unclamped - clamped), 1e-5f);
}

VECTOR_FUNCTION vf v_alpha2_to_gloss(vf alpha2, GlossScale scale)
{
    return v_gloss_clamp(v_alpha2_to_unclamped(alpha2, scale), scale.unit);
}

VECTOR_FUNCTION bool gloss_encodings_agree(GlossEncoding a, GlossEncoding b)
{
    return a.unit == b.unit &&
           (a.unit != UNIT_GLOSS || (a.range.min == b.range.min && a.range.max == b.range.max));
}

#endif
