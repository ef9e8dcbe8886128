#include "shading/gloss_kernels.h"

#include "image/row_vector.h"
#include "shading/gloss_vector.h"

void KERNEL(convert_gloss)(Row in, Row out, const void *parameters)
{
    const GlossConversion conversion = *(const GlossConversion *)parameters;
    GlossScale from = gloss_scale(conversion.from), to = gloss_scale(conversion.to);
    bool same = gloss_encodings_agree(conversion.from, conversion.to);
    /* An image holds no infinity, so powers stop at the top of the range. */
    float largest = to.unit == UNIT_POWER ? conversion.to.range.max : 1.0f;
    float per_largest = 1.0f / largest, stored_largest = largest / conversion.to_scale;
    FOR_EACH_VECTOR (x, in.width) {
        vf value = row_load(in, 0, x) * conversion.from_scale;
        if (!same)
            value = v_alpha2_to_unclamped(v_gloss_to_alpha2(value, from), to);
        vf share = value * per_largest, clamped = v_saturate(share);
        if (conversion.mark_clamped)
            row_store(out, 0, x, v_keep(v_gloss_was_clamped(share, clamped), v_splat(1.0f)));
        else
            row_store(out, 0, x, clamped * stored_largest);
    }
}
