#include "shading/gloss_kernels.h"

#include "image/row_vector.h"
#include "shading/gloss_vector.h"

enum { CODES = 256 };

/* A conversion with what is the same for every texel worked out. */
typedef struct {
    GlossScale from, to;
    bool same, mark_clamped;
    float from_scale, per_largest, stored_largest;
} Converter;

VECTOR_FUNCTION vf convert(vf value, const Converter *converter)
{
    value *= converter->from_scale;
    if (!converter->same)
        value = v_alpha2_to_unclamped(v_gloss_to_alpha2(value, converter->from), converter->to);
    vf share = value * converter->per_largest, clamped = v_saturate(share);
    if (converter->mark_clamped)
        return v_keep(v_gloss_was_clamped(share, clamped), v_splat(1.0f));
    return clamped * converter->stored_largest;
}

/* Most gloss maps have 8 bits, so a long row repeats few values. A table of those gives the same
 * bits as the formula. Returns how many texels it did before it met any other value. */
VECTOR_FUNCTION int convert_codes(Row in, Row out, const Converter *converter)
{
    float table[CODES];
    FOR_EACH_VECTOR (code, CODES)
        v_store(table + code, convert(((float)code + v_lane_numbers()) / 255.0f, converter));
    FOR_EACH_VECTOR (x, in.width) {
        vf value = row_load(in, 0, x), code = v_round(v_saturate(value) * 255.0f);
        if (v_any(v_differs(value, code / 255.0f)))
            return x;
        row_store(out, 0, x, v_gather(table, v_to_int(code)));
    }
    return in.width;
}

void KERNEL(convert_gloss)(Row in, Row out, const void *parameters)
{
    const GlossConversion conversion = *(const GlossConversion *)parameters;
    /* An image holds no infinity, so powers stop at the top of the range. */
    float largest = conversion.to.unit == UNIT_POWER ? conversion.to.range.max : 1.0f;
    const Converter converter = {
        .from = gloss_scale(conversion.from),
        .to = gloss_scale(conversion.to),
        .same = gloss_encodings_agree(conversion.from, conversion.to),
        .mark_clamped = conversion.mark_clamped,
        .from_scale = conversion.from_scale,
        .per_largest = 1.0f / largest,
        .stored_largest = largest / conversion.to_scale,
    };
    bool takes_logarithms = conversion.from.unit == UNIT_GLOSS || conversion.to.unit == UNIT_GLOSS;
    bool table_pays = takes_logarithms && !converter.same && in.width >= 4 * CODES;
    for (int x = table_pays ? convert_codes(in, out, &converter) : 0; x < in.width; x += LANES)
        row_store(out, 0, x, convert(row_load(in, 0, x), &converter));
}
