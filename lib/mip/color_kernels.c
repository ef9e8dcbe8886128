#include "mip/signal_kernels.h"

#include "image/row_vector.h"

#include <float.h>

/* Weighted colour, its weight, and for Kaiser the same four again under the box filter. */
enum { WEIGHT = 3, BOX_COPY = 4 };

void KERNEL(finish_data)(Row in, Row out, const void *parameters)
{
    const SignalSettings settings = *(const SignalSettings *)parameters;
    float largest = settings.alpha_scale > 1.0f ? 1.0f : FLT_MAX;
    for (int p = 0; p < settings.planes; p++)
        FOR_EACH_VECTOR (x, in.width)
            row_store(out, p, x, v_at_most(row_load(in, p, x) * settings.alpha_scale, largest));
}

void KERNEL(finish_color)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width)
        for (int c = 0; c < 3; c++)
            row_store(out, c, x, v_at_least(row_load(in, c, x), 0.0f));
}

void KERNEL(weigh_color)(Row in, Row out, const void *parameters)
{
    int planes = ((const SignalSettings *)parameters)->kaiser ? 2 * BOX_COPY : BOX_COPY;
    FOR_EACH_VECTOR (x, in.width) {
        vf weight = v_saturate(row_load(in, ALPHA, x)) + CLEAR_WEIGHT;
        for (int first = 0; first < planes; first += BOX_COPY) {
            row_store3(out, first, x, v3_scale(row_load3(in, 0, x), weight));
            row_store(out, first + WEIGHT, x, weight);
        }
    }
}

void KERNEL(finish_weighted_color)(Row in, Row out, const void *parameters)
{
    const SignalSettings settings = *(const SignalSettings *)parameters;
    FOR_EACH_VECTOR (x, in.width) {
        vf weight = row_load(in, WEIGHT, x);
        vf3 weighted = row_load3(in, 0, x);
        if (settings.kaiser) {
            /* Outside an edge Kaiser's weights cancel to nothing, and their ratio is noise. */
            vf trust = v_saturate((weight - 0.02f) * 4.0f);
            weighted = v3_mix(row_load3(in, BOX_COPY, x), weighted, trust);
            weight = v_mix(row_load(in, BOX_COPY + WEIGHT, x), weight, trust);
        }
        vf3 color = v3_scale(weighted, 1.0f / weight);
        row_store(out, RED, x, v_at_least(color.x, 0.0f));
        row_store(out, GREEN, x, v_at_least(color.y, 0.0f));
        row_store(out, BLUE, x, v_at_least(color.z, 0.0f));
    }
}
