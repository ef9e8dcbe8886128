/* The shading behind appearance.h: glTF's, with the profile's kind of lobe. A lane may hold a trial
 * or a texel. */
#ifndef BURNISH_SHADING_APPEARANCE_VECTOR_H
#define BURNISH_SHADING_APPEARANCE_VECTOR_H

#include "color/srgb_vector.h"
#include "shading/appearance.h"
#include "shading/gloss_vector.h"

#define TRIAL_IRRADIANCE 2.2f
#define TRIAL_SKY_RADIANCE 0.03f

typedef struct {
    vf3 view, light, half;
    vf fresnel, size2;
} VectorTrial;

typedef struct {
    vf3 diffuse, specular, normal;
    vf alpha2, occlusion;
} VectorTexel;

VECTOR_FUNCTION vf lobe_density(LobeModel model, vf nh, vf alpha2)
{
    if (model != MODEL_GGX)
        return v_pow(v_at_most(nh, 1), v_alpha2_to_power(alpha2)) / ((float)PI * alpha2);
    vf spread = nh * nh * (alpha2 - 1.0f) + 1.0f;
    return alpha2 / ((float)PI * spread * spread);
}

/* Visibility is Smith's, height-correlated (Heitz 2014). */
VECTOR_FUNCTION vf3 reflected_light(LobeModel model, const VectorTrial *trial,
                                    const VectorTexel *texel)
{
    vf nv = v_at_least(v3_dot(texel->normal, trial->view), 1e-4f);
    vf nl = v_at_least(v3_dot(texel->normal, trial->light), 1e-4f);
    vf nh = v_at_least(v3_dot(texel->normal, trial->half), 1e-4f);
    vf alpha2 = v_at_most(v_at_least(texel->alpha2, LEAST_ALPHA2) + trial->size2, 1);
    vf masking = nl * v_sqrt(v_mix(nv * nv, v_splat(1), alpha2)) +
                 nv * v_sqrt(v_mix(nl * nl, v_splat(1), alpha2));
    vf highlight = TRIAL_IRRADIANCE * lobe_density(model, nh, alpha2) * 0.5f * nl / masking;
    vf sky = TRIAL_SKY_RADIANCE * texel->occlusion, white = highlight * trial->fresnel;
    vf3 tinted = v3_add(v3_scale(texel->diffuse, nl * (TRIAL_IRRADIANCE / (float)PI) + sky),
                        v3_scale(texel->specular, highlight - white + sky));
    return v3_add(tinted, (vf3){white, white, white});
}

/* Reinhard's tone curve, and then sRGB from 0 to 255. */
VECTOR_FUNCTION vf3 display_codes(vf3 light)
{
    return (vf3){255.0f * v_linear_to_srgb(light.x / (1.0f + light.x)),
                 255.0f * v_linear_to_srgb(light.y / (1.0f + light.y)),
                 255.0f * v_linear_to_srgb(light.z / (1.0f + light.z))};
}

#endif
