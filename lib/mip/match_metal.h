/* Part of match_kernels.c: the base colour and metallic for a texel that covers both metal and
 * something else. Averaged apart, bright metal and dark rust give a half-metal with a bright
 * diffuse colour that neither had. */
#ifndef BURNISH_MIP_MATCH_METAL_H
#define BURNISH_MIP_MATCH_METAL_H

#include "image/row_vector.h"
#include "mip/match_shading.h"
#include "optics/fresnel.h"

typedef struct {
    vf base[3], metallic;
} MetalTexel;

/* The texels beneath, and the values that may stand for them. Each bound is a weighted mean of
 * those texels, so it lies within their range: a dielectric never gains metal. */
typedef struct {
    MetalTexel mean, low, high;
    vf diffuse[3], f0[3];
    vmask is_mixed; /* of metal and nonmetal, or of clear and opaque */
} MetalMix;

VECTOR_FUNCTION MetalMix load_metal_mix(Row reflectance, int x, vf per_weight)
{
    const float little = 1e-3f; /* of the plain mean, for a part that is nearly absent */
    vf metallic = v_saturate(row_load(reflectance, REFLECTANCE_METALLIC, x) * per_weight);
    vf squared = row_load(reflectance, REFLECTANCE_METALLIC_SQUARED, x) * per_weight;
    vf variance = v_at_least(squared - metallic * metallic, 0);
    vf per_metal = 1.0f / (metallic + little), per_nonmetal = 1.0f / (1.0f - metallic + little);
    MetalMix mix = {.mean.metallic = metallic,
                    .low.metallic = v_saturate(metallic - variance * per_nonmetal),
                    .high.metallic = v_saturate(metallic + variance * per_metal),
                    .is_mixed = v_above(variance, 1e-5f) | v_above(per_weight, 1.001f)};
    for (int c = 0; c < 3; c++) {
        vf base = row_load(reflectance, REFLECTANCE_COLOR + c, x) * per_weight;
        vf metal = row_load(reflectance, REFLECTANCE_METAL + c, x) * per_weight;
        mix.mean.base[c] = base;
        mix.diffuse[c] = v_at_least(base - metal, 0);
        mix.f0[c] = metal + DIELECTRIC_F0 * (1.0f - metallic);
        vf of_metal = (metal + little * base) * per_metal;
        vf of_nonmetal = (mix.diffuse[c] + little * base) * per_nonmetal;
        mix.low.base[c] = v_min(of_metal, of_nonmetal);
        mix.high.base[c] = v_max(of_metal, of_nonmetal);
    }
    return mix;
}

/* Near the truth, the shading error is a quadratic in the texel's diffuse colour d and its F0 s:
 * dd d^2 + 2 ds d s + ss s^2 - 2 (pull_d d + pull_s s), and a constant. */
typedef struct {
    vf dd, ds, ss;
    vf pull_d[3], pull_s[3];
} ColorError;

/* Apart from the probes, there is an even sky, under which a texel shows d + s. */
VECTOR_FUNCTION ColorError sky_error(const MetalMix *mix, Reflectance color)
{
    const float importance = 0.45f;
    vf weight = importance / (color.diffuse + color.f0 + 0.01f);
    ColorError error = {.dd = weight, .ds = weight, .ss = weight};
    for (int c = 0; c < 3; c++)
        error.pull_d[c] = error.pull_s[c] = weight * (mix->diffuse[c] + mix->f0[c]);
    return error;
}

VECTOR_FUNCTION ColorError color_error(LobeModel model, const Probes *probes, const Truth *truth,
                                       const MetalMix *mix, Reflectance color, vf alpha2)
{
    ColorError error = sky_error(mix, color);
    vf alpha = v_sqrt(alpha2);
    for (int p = 0; p < probes->count; p++) {
        const Probe *probe = &probes->items[p];
        Response own = respond(model, probe, upright_cosines(probe), alpha2, alpha);
        vf slope = shown_slope(shown_response(probe, color, own), truth[p].shown);
        vf by_d = own.cosine, by_s = (1 - probe->fresnel) * own.highlight;
        vf weight = probe->weight * slope * slope, weight_d = weight * by_d,
           weight_s = weight * by_s;
        error.dd += weight_d * by_d;
        error.ds += weight_d * by_s;
        error.ss += weight_s * by_s;
        vf tinted = (1 - probe->fresnel) * truth[p].tinted;
        vf white = probe->fresnel * (truth[p].highlight - own.highlight);
        for (int c = 0; c < 3; c++) {
            vf wanted = mix->diffuse[c] * truth[p].cosine + mix->f0[c] * tinted + white;
            error.pull_d[c] += weight_d * wanted;
            error.pull_s[c] += weight_s * wanted;
        }
    }
    return error;
}

/* Gives the texel the best base colour for its metallic, and returns the error. */
VECTOR_FUNCTION vf fit_base(const ColorError *error, const MetalMix *mix, MetalTexel *texel)
{
    vf metal = texel->metallic, nonmetal = 1.0f - metal, coat = DIELECTRIC_F0 * nonmetal;
    vf along_d = nonmetal * error->dd + metal * error->ds;
    vf along_s = nonmetal * error->ds + metal * error->ss;
    vf curve = nonmetal * along_d + metal * along_s, per_curve = 1.0f / curve, cost = {0};
    for (int c = 0; c < 3; c++) {
        vf pull = nonmetal * error->pull_d[c] + metal * error->pull_s[c] - coat * along_s;
        vf base = v_min(v_max(pull * per_curve, mix->low.base[c]), mix->high.base[c]);
        vf own = base * (base * curve - 2.0f * pull) +
                 coat * (coat * error->ss - 2.0f * error->pull_s[c]);
        cost += own / (mix->mean.base[c] + 0.02f); /* an error shows more in a dark channel */
        texel->base[c] = base;
    }
    return cost;
}

/* Starts from the metallic that best keeps the mean diffuse colour, and searches in halving steps.
 */
VECTOR_FUNCTION MetalTexel fit_metal(const ColorError *error, const MetalMix *mix)
{
    enum { HALVINGS = 5 };
    vf low = mix->low.metallic, high = mix->high.metallic, kept = {0}, whole = v_splat(1e-12f);
    for (int c = 0; c < 3; c++) {
        kept += mix->diffuse[c] * mix->mean.base[c];
        whole += mix->mean.base[c] * mix->mean.base[c];
    }
    MetalTexel texel = {.metallic = v_min(v_max(1.0f - kept / whole, low), high)};
    vf best = texel.metallic, least = fit_base(error, mix, &texel), stride = 0.25f * (high - low);
    for (int i = 0; i < HALVINGS; i++, stride *= 0.5f) {
        for (int side = -1; side <= 1; side += 2) {
            texel.metallic = v_min(v_max(best + (float)side * stride, low), high);
            vf cost = fit_base(error, mix, &texel);
            best = v_select(v_less(cost, least), texel.metallic, best);
            least = v_min(cost, least);
        }
    }
    texel.metallic = best;
    fit_base(error, mix, &texel);
    return texel;
}

#endif
