/* Toksvig 2005, "Mipmapping Normal Maps": the shorter the mean normal, the wider the spread of the
 * normals beneath it, and the wider the highlight that stands for them all. */
#include "mip/signal_kernels.h"

#include "image/row_vector.h"
#include "shading/gloss_vector.h"

/* A normalised float vector is this close to unit length, with no spread at all. */
#define UNIT_LENGTH (1.0f - 4e-7f)

void KERNEL(finish_lobes)(Row in, Row out, const void *parameters)
{
    const LobeOptions options = ((const SignalSettings *)parameters)->lobes;
    GlossScale scale = gloss_scale(options.stored);
    FOR_EACH_VECTOR (x, in.width) {
        vf3 mean = row_load3(in, 0, x);
        vf length = v_at_least(v3_length(mean), 1e-6f), per_length = 1.0f / length;
        vf3 normal =
            v3_select(v_above(length, 1e-5f), v3_scale(mean, per_length), v3_splat(0, 0, 1));
        row_store3(out, 0, x, v3_add(v3_scale(normal, v_splat(0.5f)), v3_splat(0.5f, 0.5f, 0.5f)));

        vf gloss = row_load(in, 3, x);
        vmask spread = v_below(length, UNIT_LENGTH);
        if (options.method != METHOD_PLAIN && v_any(spread)) {
            vf variance = (1.0f - length) * per_length;
            vf alpha2 = v_widened_alpha2(v_gloss_to_alpha2(gloss, scale), variance, options.model);
            gloss = v_select(spread, v_alpha2_to_gloss(alpha2, scale), gloss);
        }
        row_store(out, 3, x, gloss);
    }
}
