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

/* Widens a lobe for the spread of its normals: the shorter their mean, the wider it gets. */
VECTOR_FUNCTION vf widened_roughness(vf roughness, vf length, LobeModel model)
{
    vf alpha = roughness * roughness, variance = (1.0f - length) / v_at_least(length, 1e-6f);
    return v_select(v_above(variance, 1e-6f),
                    v_sqrt(v_sqrt(v_widened_alpha2(alpha * alpha, variance, model))), roughness);
}

/* A texel on a border shows both layers' highlights, and the brighter one should set the width. So
 * each layer's roughness is weighted by its cover times its reflectance: weighting by cover alone
 * would give a metal's brightness a width that neither layer has. Roughnesses are mixed as
 * logarithms, because the eye compares highlights' sizes by their ratio. */
void KERNEL(blend_lobes)(Row in, Row out, const void *parameters)
{
    enum { BENEATH = 1, ABOVE = 8 };    /* the first plane of each layer */
    enum { NORMAL = 3, ROUGHNESS = 6 }; /* from there, after the specular colour */
    FOR_EACH_VECTOR (x, in.width) {
        vf cover = v_saturate(row_load(in, 0, x));
        vf beneath = (1.0f - cover) * (v_luminance(row_load3(in, BENEATH, x)) + 1e-4f);
        vf above = cover * (v_luminance(row_load3(in, ABOVE, x)) + 1e-4f),
           share = above / (beneath + above);
        vf3 first = row_load3(in, BENEATH + NORMAL, x), second = row_load3(in, ABOVE + NORMAL, x);
        vf log_roughness =
            v_mix(v_log2(v_saturate(row_load(in, BENEATH + ROUGHNESS, x)) + 0.01f),
                  v_log2(v_saturate(row_load(in, ABOVE + ROUGHNESS, x)) + 0.01f), share);
        row_store3(out, 0, x, v3_normalize(v3_mix(first, second, cover)));
        row_store(out, 3, x,
                  widened_roughness(v_saturate(v_exp2(log_roughness) - 0.01f),
                                    v3_length(v3_mix(first, second, share)),
                                    *(const LobeModel *)parameters));
    }
}

/* Barré-Brisebois and Hill 2012, "Blending in Detail": the rotation that takes +Z to the base
 * normal is applied to the detail normal. */
void KERNEL(add_detail)(Row in, Row out, const void *parameters)
{
    enum { NORMAL = 0, ROUGHNESS = 3, DETAIL_NORMAL = 4, ROUGHNESS_CHANGE = 7 };
    FOR_EACH_VECTOR (x, in.width) {
        vf3 half = v3_normalize(row_load3(in, NORMAL, x)), detail = row_load3(in, DETAIL_NORMAL, x);
        vf3 mirrored = {-detail.x, -detail.y, detail.z};
        half.z = v_at_least(half.z + 1.0f, 1e-4f);
        vf3 rotated = v3_sub(v3_scale(half, v3_dot(half, mirrored) / half.z), mirrored);
        vf roughness = v_saturate(row_load(in, ROUGHNESS, x) + row_load(in, ROUGHNESS_CHANGE, x));
        row_store3(out, NORMAL, x, v3_normalize(rotated));
        row_store(out, ROUGHNESS, x,
                  widened_roughness(roughness, v3_length(detail), *(const LobeModel *)parameters));
    }
}

void KERNEL(srgb_difference)(Row in, Row out, const void *parameters)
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
