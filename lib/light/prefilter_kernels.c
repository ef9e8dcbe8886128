#include "light/prefilter_kernels.h"

#include "shading/gloss_vector.h"

/* D(h) * max(n.l, 0), scaled to peak at 1. With h halfway, (n.h)^2 = (1 + n.l) / 2. `shape` is
 * (1 / alpha2 - 1) / 2 for GGX, and half the power for Blinn-Phong. */
VECTOR_FUNCTION vf lobe_weight(LobeModel model, vf shape, vf3 normal, Vec3 direction)
{
    vf cosine = v_saturate(v3_dot(normal, v3_splat(direction.x, direction.y, direction.z)));
    if (model == MODEL_GGX) {
        vf root = 1.0f + (1.0f - cosine) * shape;
        return cosine / (root * root);
    }
    /* The floor keeps products with dim patches from being subnormal. */
    return cosine * v_exp2(v_at_least(shape * v_log2(0.5f + 0.5f * cosine), -50.0f));
}

VECTOR_FUNCTION void gather(LobeModel model, const Patch *const *patches, int count, Tile *tile)
{
    vf alpha2 = v_splat(tile->alpha2);
    vf shape = 0.5f * (model == MODEL_GGX ? 1.0f / alpha2 - 1.0f : v_alpha2_to_power(alpha2));
    FOR_EACH_VECTOR (i, tile->count) {
        vf3 normal = {v_load(tile->normal[0] + i), v_load(tile->normal[1] + i),
                      v_load(tile->normal[2] + i)};
        vf3 light = {0};
        vf total = {0};
        for (int p = 0; p < count; p++) {
            const Patch *patch = patches[p];
            vf weight = lobe_weight(model, shape, normal, patch->light_mean);
            light =
                v3_add(light, v3_scale(v3_splat(patch->energy.x, patch->energy.y, patch->energy.z),
                                       weight));
            if (memcmp(&patch->area_mean, &patch->light_mean, sizeof(Vec3)) !=
                0) /* a lone texel's agree */
                weight = lobe_weight(model, shape, normal, patch->area_mean);
            total += patch->solid_angle * weight;
        }
        vf parts[4] = {light.x, light.y, light.z, total};
        for (int c = 0; c < 4; c++)
            v_store(tile->sum[c] + i, v_load(tile->sum[c] + i) + parts[c]);
    }
}

void KERNEL(gather_patches)(const Patch *const *patches, int count, Tile *tile)
{
    if (tile->model == MODEL_GGX)
        gather(MODEL_GGX, patches, count, tile);
    else
        gather(MODEL_BLINN_PHONG, patches, count, tile);
}
