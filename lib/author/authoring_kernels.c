#include "author/authoring_kernels.h"

#include "color/srgb_vector.h"
#include "image/row_vector.h"
#include "shading/gloss_vector.h"

void KERNEL(mix_planes)(Row in, Row out, const void *parameters)
{
    int count = *(const int *)parameters;
    for (int p = 0; p < count; p++)
        FOR_EACH_VECTOR (x, in.width)
            row_store(out, p, x,
                      v_mix(row_load(in, 1 + p, x), row_load(in, 1 + count + p, x),
                            v_saturate(row_load(in, 0, x))));
}

void KERNEL(multiply_planes)(Row in, Row out, const void *parameters)
{
    for (int p = 0; p < *(const int *)parameters; p++)
        FOR_EACH_VECTOR (x, in.width)
            row_store(out, p, x, row_load(in, 0, x) * row_load(in, 1 + p, x));
}

/* The roughness of a lobe whose normals have a mean of this length. */
VECTOR_FUNCTION vf widened_roughness(vf roughness, vf length, LobeModel model)
{
    vf alpha = roughness * roughness, variance = (1.0f - length) / v_at_least(length, 1e-6f);
    return v_select(v_above(variance, 1e-6f),
                    v_sqrt(v_sqrt(v_widened_alpha2(alpha * alpha, variance, model))), roughness);
}

/* A border texel shows both layers' highlights, each as strong as its cover times its reflectance,
 * and the stronger should set the width. Mixing stored values would give a metal's brightness to a
 * width that neither layer has. Widths mix as their logarithms, as highlights' sizes are seen. */
void KERNEL(blend_lobes)(Row in, Row out, const void *parameters)
{
    enum { BENEATH = 1, ABOVE = 8, NORMAL = 3, ROUGHNESS = 6 };
    FOR_EACH_VECTOR (x, in.width) {
        vf cover = v_saturate(row_load(in, 0, x));
        vf beneath = (1.0f - cover) * (v_luminance(row_load3(in, BENEATH, x)) + 1e-4f);
        vf above = cover * (v_luminance(row_load3(in, ABOVE, x)) + 1e-4f),
           share = above / (beneath + above);
        vf3 first = row_load3(in, BENEATH + NORMAL, x), second = row_load3(in, ABOVE + NORMAL, x);
        vf width = v_mix(v_log2(v_saturate(row_load(in, BENEATH + ROUGHNESS, x)) + 0.01f),
                         v_log2(v_saturate(row_load(in, ABOVE + ROUGHNESS, x)) + 0.01f), share);
        row_store3(out, 0, x, v3_normalize(v3_mix(first, second, cover)));
        row_store(out, 3, x,
                  widened_roughness(v_saturate(v_exp2(width) - 0.01f),
                                    v3_length(v3_mix(first, second, share)),
                                    *(const LobeModel *)parameters));
    }
}

/* Barré-Brisebois and Hill 2012, "Blending in Detail": the detail turns as +Z does into the base.
 */
void KERNEL(add_detail)(Row in, Row out, const void *parameters)
{
    FOR_EACH_VECTOR (x, in.width) {
        vf3 half = v3_normalize(row_load3(in, 0, x)), mean = row_load3(in, 4, x);
        vf3 mirrored = {-mean.x, -mean.y, mean.z};
        half.z = v_at_least(half.z + 1.0f, 1e-4f);
        row_store3(out, 0, x,
                   v3_normalize(v3_sub(v3_scale(half, v3_dot(half, mirrored) / half.z), mirrored)));
        row_store(out, 3, x,
                  widened_roughness(v_saturate(row_load(in, 3, x) + row_load(in, 7, x)),
                                    v3_length(mean), *(const LobeModel *)parameters));
    }
}

void KERNEL(codes_apart)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width) {
        vf largest = {0};
        for (int c = 0; c < 3; c++)
            largest = v_max(largest, v_abs(v_linear_to_srgb(v_saturate(row_load(in, c, x))) -
                                           v_linear_to_srgb(v_saturate(row_load(in, 3 + c, x)))));
        row_store(out, 0, x, 255.0f * largest);
    }
}
