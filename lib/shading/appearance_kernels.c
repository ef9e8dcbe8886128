#include "shading/appearance_vector.h"

VECTOR_FUNCTION vf3 load_directions(const float axes[3][TRIAL_COUNT], int first)
{
    return (vf3){v_load(axes[0] + first), v_load(axes[1] + first), v_load(axes[2] + first)};
}

VECTOR_FUNCTION vf3 splat_vec3(Vec3 v)
{
    return v3_splat(v.x, v.y, v.z);
}

VECTOR_FUNCTION vf3 light_of(LobeModel model, const VectorTrial *trial, const ShadedTexel *texel)
{
    VectorTexel everywhere = {splat_vec3(texel->diffuse), splat_vec3(texel->specular),
                              splat_vec3(texel->normal), v_splat(texel->alpha2),
                              v_splat(texel->occlusion)};
    return reflected_light(model, trial, &everywhere);
}

float KERNEL(compare_appearance)(LobeModel model, const Trials *trials, const ShadedTexel *texels,
                                 int count, const ShadedTexel *stand_in)
{
    float squares[TRIAL_COUNT], sum = 0;
    FOR_EACH_VECTOR (first, TRIAL_COUNT) {
        VectorTrial trial = {load_directions(trials->view, first),
                             load_directions(trials->light, first),
                             load_directions(trials->half, first), v_load(trials->fresnel + first),
                             v_load(trials->size2 + first)};
        vf3 truth = {0};
        for (int i = 0; i < count; i++)
            truth = v3_add(
                truth, v3_scale(light_of(model, &trial, &texels[i]), v_splat(texels[i].weight)));
        vf3 miss = v3_sub(display_codes(light_of(model, &trial, stand_in)), display_codes(truth));
        v_store(squares + first, v3_dot(miss, miss));
    }
    for (int i = 0; i < TRIAL_COUNT; i++)
        sum += squares[i];
    return sum / (3 * TRIAL_COUNT);
}
