#include "shading/gloss.h"

#include "base/text.h"
#include "shading/gloss_vector.h"

static const char *const UNITS[UNIT_COUNT] = {"gloss", "power", "roughness", "smoothness", "alpha"};
static const char *const MODELS[] = {"blinn-phong", "ggx"};
const Names GLOSS_UNIT_NAMES = NAMES_OF(UNITS), LOBE_MODEL_NAMES = NAMES_OF(MODELS);

bool power_range_check(PowerRange range, Error *error)
{
    if (range.min >= 0.01f && range.max > range.min * 1.001f && range.max <= 1e9f)
        return true;
    return FAIL(error, "the power range %s:%s must rise, and lie within 0.01:1e9, as 2:2048 does",
                number_text(range.min, 6).text, number_text(range.max, 6).text);
}

bool power_range_parse(const char *text, PowerRange *range, Error *error)
{
    double min, max;
    const char *colon = number_scan(text, &min);
    if (!colon || *colon != ':' || !number_parse(colon + 1, &max))
        return FAIL(error, "'%s' is not a power range; write MIN:MAX, such as 2:2048", text);
    *range = (PowerRange){(float)min, (float)max};
    return power_range_check(*range, error);
}

bool gloss_check_value(double value, GlossUnit unit, Error *error)
{
    if (unit == UNIT_POWER)
        return (value >= 0 && value <= 1e30) ||
               FAIL(error, "a power must be from 0 to 1e30, not %s", number_text(value, 6).text);
    return (value >= 0 && value <= 1) ||
           FAIL(error, "%s must be from 0 to 1, not %s%s", UNITS[unit], number_text(value, 6).text,
                value > 1 && value <= 255 ? "; divide an 8-bit value by 255" : "");
}

float gloss_convert(float value, GlossEncoding from, GlossEncoding to, bool *clamped)
{
    vf unclamped = v_splat(value);
    if (!gloss_encodings_agree(from, to))
        unclamped =
            v_alpha2_to_unclamped(v_gloss_to_alpha2(unclamped, gloss_scale(from)), gloss_scale(to));
    vf result = v_gloss_clamp(unclamped, to.unit);
    if (clamped)
        *clamped = v_any(v_gloss_was_clamped(unclamped, result));
    return result[0];
}

float gloss_to_alpha2(float value, GlossEncoding encoding)
{
    return v_gloss_to_alpha2(v_splat(value), gloss_scale(encoding))[0];
}

float alpha2_to_power(float alpha2)
{
    return v_alpha2_to_power(v_splat(alpha2))[0];
}

GlossUnit lobe_model_unit(LobeModel model)
{
    return model == MODEL_GGX ? UNIT_ROUGHNESS : UNIT_GLOSS;
}
