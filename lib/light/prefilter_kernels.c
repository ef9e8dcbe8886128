#include "light/prefilter_kernels.h"

#include "base/vector_math.h"

/* A bell averaged over a patch is a wider bell, since their variances add. This is the factor on
 * the versine that widens it. The shorter a patch's mean direction, the more it is spread. */
VECTOR_FUNCTION float widening(const SkyLobe *lobe, Vec3 mean)
{
    float variance = lobe->width * lobe->width;
    return variance / (variance + 0.5f * saturate(1 - vec3_dot(mean, mean)));
}

/* D(h) * max(n.l, 0). */
VECTOR_FUNCTION vf lobe_weight(LobeModel model, const SkyLobe *lobe, vf3 normal, Vec3 direction,
                               float widened)
{
    vf cosine = v3_dot(normal, v3_splat(direction.x, direction.y, direction.z));
    vf versine = 1.0f - cosine;
    if (model == MODEL_GGX) {
        vf root = 1.0f + v_at_least(versine, 0.0f) * lobe->sharpness;
        return v_at_least(cosine, 0.0f) / (root * root);
    }
    versine = v_at_most(versine * widened, lobe->last_versine);
    const float *cubic = lobe->cubic;
    vf bell = cubic[0] + versine * (cubic[1] + versine * (cubic[2] + versine * cubic[3]));
    for (int i = 0; i < BELL_SQUARINGS; i++)
        bell *= bell;
    return v_at_least(cosine, 0.0f) * bell;
}

VECTOR_FUNCTION void gather(LobeModel model, const SkyLobe *lobe, const Patch *const *patches,
                            int count, Tile *tile)
{
    float light_widening[MOST_PATCHES], area_widening[MOST_PATCHES];
    for (int p = 0; p < count; p++) {
        light_widening[p] = model == MODEL_GGX ? 1 : widening(lobe, patches[p]->light_mean);
        area_widening[p] = model == MODEL_GGX ? 1 : widening(lobe, patches[p]->area_mean);
    }
    FOR_EACH_VECTOR (i, tile->count) {
        vf3 normal = {v_load(tile->normal[0] + i), v_load(tile->normal[1] + i),
                      v_load(tile->normal[2] + i)};
        vf3 light = {0};
        vf total = {0};
        for (int p = 0; p < count; p++) {
            const Patch *patch = patches[p];
            vf weight = lobe_weight(model, lobe, normal, patch->light_mean, light_widening[p]);
            light =
                v3_add(light, v3_scale(v3_splat(patch->energy.x, patch->energy.y, patch->energy.z),
                                       weight));
            total += patch->solid_angle *
                     lobe_weight(model, lobe, normal, patch->area_mean, area_widening[p]);
        }
        vf parts[4] = {light.x, light.y, light.z, total};
        for (int c = 0; c < 4; c++)
            v_store(tile->sum[c] + i, v_load(tile->sum[c] + i) + parts[c]);
    }
}

void KERNEL(gather_patches)(const SkyLobe *lobe, const Patch *const *patches, int count, Tile *tile)
{
    if (lobe->model == MODEL_GGX)
        gather(MODEL_GGX, lobe, patches, count, tile);
    else
        gather(MODEL_BLINN_PHONG, lobe, patches, count, tile);
}
