#include "shading/appearance_vector.h"

VECTOR_FUNCTION vf3 load_directions(const float axes[3][TRIAL_COUNT], int first)
{
    return (vf3){v_load(axes[0] + first), v_load(axes[1] + first), v_load(axes[2] + first)};
}

VECTOR_FUNCTION VectorTrial load_trial(const Trials *trials, int first)
{
    return (VectorTrial){load_directions(trials->view, first),
                         load_directions(trials->light, first),
                         load_directions(trials->half, first), v_load(trials->fresnel + first),
                         v_load(trials->size2 + first)};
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

static float mean_of_trials(const float values[TRIAL_COUNT])
{
    float sum = 0;
    for (int i = 0; i < TRIAL_COUNT; i++)
        sum += values[i];
    return sum / TRIAL_COUNT;
}

Difference KERNEL(compare_appearance)(LobeModel model, const Trials *trials,
                                      const ShadedTexel *texels, int count,
                                      const ShadedTexel *stand_in)
{
    float squares[TRIAL_COUNT], sizes[TRIAL_COUNT];
    FOR_EACH_VECTOR (first, TRIAL_COUNT) {
        VectorTrial trial = load_trial(trials, first);
        vf3 truth = {0};
        for (int i = 0; i < count; i++)
            truth = v3_add(
                truth, v3_scale(light_of(model, &trial, &texels[i]), v_splat(texels[i].weight)));
        vf3 miss = v3_sub(display_codes(light_of(model, &trial, stand_in)), display_codes(truth));
        vf square = v3_dot(miss, miss) * (1.0f / 3);
        v_store(squares + first, square);
        v_store(sizes + first, v_sqrt(square));
    }
    return (Difference){mean_of_trials(squares), mean_of_trials(sizes)};
}

/* The three colours of one shading give the texel as it is, with more diffuse, and with more F0. */
void KERNEL(measure_sensitivity)(LobeModel model, const Trials *trials, int count,
                                 const ShadedTexel *texel, TexelNudge nudge, Sensitivity *result)
{
    enum { DIFFUSE, F0, BOTH, OCCLUSION, NORMAL, GLOSS, SUMS };
    const float color_step = 0.01f, occlusion_step = 0.05f;
    ShadedTexel colored = *texel, shaded = *texel, tilted = *texel, widened = *texel;
    colored.diffuse.y += color_step;
    colored.specular.z += color_step;
    shaded.occlusion -= occlusion_step;
    tilted.normal = vec3_normalize(vec3_add(texel->normal, vec3(nudge.normal, 0, 0)));
    widened.alpha2 = nudge.alpha2;

    float means[SUMS][TRIAL_COUNT];
    FOR_EACH_VECTOR (first, TRIAL_COUNT) {
        vf sums[SUMS] = {{0}};
        for (int i = 0; i < count; i++) {
            VectorTrial trial = load_trial(&trials[i], first);
            vf3 codes = display_codes(light_of(model, &trial, &colored));
            vf3 others = display_codes((vf3){light_of(model, &trial, &shaded).x,
                                             light_of(model, &trial, &tilted).x,
                                             light_of(model, &trial, &widened).x});
            others = v3_sub(others, (vf3){codes.x, codes.x, codes.x});
            vf by_diffuse = (codes.y - codes.x) / color_step,
               by_f0 = (codes.z - codes.x) / color_step;
            sums[DIFFUSE] += by_diffuse * by_diffuse;
            sums[F0] += by_f0 * by_f0;
            sums[BOTH] += by_diffuse * by_f0;
            sums[OCCLUSION] += others.x * others.x / (occlusion_step * occlusion_step);
            sums[NORMAL] += others.y * others.y;
            sums[GLOSS] += others.z * others.z;
        }
        for (int kind = 0; kind < SUMS; kind++)
            v_store(means[kind] + first, sums[kind] / (float)count);
    }
    *result = (Sensitivity){mean_of_trials(means[DIFFUSE]), mean_of_trials(means[F0]),
                            mean_of_trials(means[BOTH]),    mean_of_trials(means[OCCLUSION]),
                            mean_of_trials(means[NORMAL]),  mean_of_trials(means[GLOSS])};
}
