/* Part of match_kernels.c: what the probes show, of one lobe and of all those beneath it. The
 * shading is glTF's, with light scaled so that a white diffuse surface that faces it gives 1. */
#ifndef BURNISH_MIP_MATCH_SHADING_H
#define BURNISH_MIP_MATCH_SHADING_H

#include "mip/match_beneath.h"

/* Each probe has a key light that is well exposed, a dim sky, and a little veiling glare. */
#define KEY_LIGHT 1.5f
#define SKY_LIGHT 0.03f
#define GLARE 0.002f

/* Luminances. */
typedef struct {
    vf diffuse, f0;
} Reflectance;

/* How one lobe answers a probe. */
typedef struct {
    vf cosine;    /* n.l */
    vf highlight; /* for a Fresnel term of 1 */
    vf growth;    /* of the highlight's logarithm, with that of alpha squared */
} Response;

/* The mean response of the samples. `tinted` weighs each highlight by its sample's F0. */
typedef struct {
    vf cosine, highlight, tinted;
    vf shown;
} Truth;

typedef struct {
    vf nh, nv;
} Cosines;

VECTOR_FUNCTION Cosines cosines_of(const Probe *probe, vf3 normal)
{
    return (Cosines){v3_dot(normal, v3_splat(probe->half.x, probe->half.y, probe->half.z)),
                     v3_dot(normal, v3_splat(probe->view.x, probe->view.y, probe->view.z))};
}

/* For the normal about which the probes are placed. */
VECTOR_FUNCTION Cosines upright_cosines(const Probe *probe)
{
    return (Cosines){v_splat(probe->half.z), v_splat(probe->view.z)};
}

/* The distribution is kept as a fraction, so that the whole highlight takes one division.
 * Visibility is Hammon's approximation of Smith's (2017, "PBR Diffuse Lighting for GGX+Smith
 * Microsurfaces"). */
VECTOR_FUNCTION Response respond(LobeModel model, const Probe *probe, Cosines cosines, vf alpha2,
                                 vf alpha)
{
    vf nh = v_at_least(cosines.nh, 0), nv = v_at_least(cosines.nv, 1e-3f);
    vf nl = v_at_least(probe->twice_vh * nh - cosines.nv, 1e-4f);
    vf both = 2.0f * nl * nv, masked = (nl + nv - both) * alpha, per_visibility = both + masked;
    vf width = alpha2 + probe->size2, above, below, growth;
    if (model == MODEL_GGX) {
        vf spread = 1.0f + nh * nh * (width - 1.0f);
        above = width;
        below = spread * spread;
        growth = 1.0f - 2.0f * width * nh * nh / spread;
    } else {
        /* nh^power is e^-x, and e^x is nearly the fourth power of a short series. */
        vf off = 1.0f - nh, falloff = off * (1.0f + 0.5f * off), sharpness = 2.0f / width;
        vf x = v_clamp((sharpness - 2.0f) * falloff, 0, 40);
        vf root = 1.0f + x * (1.0f / 4 + x * (1.0f / 32 + x * (1.0f / 384)));
        above = v_splat(1);
        below = width * (root * root) * (root * root);
        growth = v_at_most(sharpness * falloff, 12) - 1.0f;
    }
    return (Response){nl, 0.5f * above * nl / (below * per_visibility),
                      growth * alpha2 / width - 0.5f * masked / per_visibility};
}

/* From 0 to 1: Reinhard's tone curve, and then a gamma of 2. */
VECTOR_FUNCTION vf shown_light(const Probe *probe, Reflectance color, vf cosine, vf tinted,
                               vf highlight)
{
    vf direct = color.diffuse * cosine + color.f0 * (1 - probe->fresnel) * tinted +
                probe->fresnel * highlight;
    vf light = KEY_LIGHT * direct + (SKY_LIGHT * (color.diffuse + color.f0) + GLARE);
    return v_sqrt(light / (1.0f + light));
}

VECTOR_FUNCTION vf shown_response(const Probe *probe, Reflectance color, Response response)
{
    return shown_light(probe, color, response.cosine, response.highlight, response.highlight);
}

/* How much the shown value changes with the direct light, on the way from one value to another. */
VECTOR_FUNCTION vf shown_slope(vf from, vf to)
{
    return KEY_LIGHT * (1.0f - from * from) * (1.0f - to * to) / (from + to);
}

/* The axes that the least rotation from +Z to `z` gives. */
typedef struct {
    vf3 x, y, z;
} Frame;

VECTOR_FUNCTION Frame frame_about(vf3 z)
{
    vf k = 1.0f / v_at_least(1.0f + z.z, 1e-3f), shear = -z.x * z.y * k;
    return (Frame){{1.0f - z.x * z.x * k, shear, -z.x}, {shear, 1.0f - z.y * z.y * k, -z.y}, z};
}

VECTOR_FUNCTION vf3 into_frame(const Frame *frame, vf3 v)
{
    return (vf3){v3_dot(v, frame->x), v3_dot(v, frame->y), v3_dot(v, frame->z)};
}

/* A few tilted samples stand for a continuous sweep of normals, so each is blurred by a share of
 * its tilt. Otherwise the answer would hang on whether a sharp glint happens to meet a probe. */
VECTOR_FUNCTION void shade_beneath(LobeModel model, const Probes *probes, const Beneath *beneath,
                                   int step, vf3 normal, Reflectance color,
                                   Truth truth[MOST_PROBES])
{
    Frame frame = frame_about(normal);
    float blur = 0.16f / __builtin_sqrtf((float)divide_up(beneath->count, step));
    vf total = {0}, total_f0 = {0};
    for (int p = 0; p < probes->count; p++)
        truth[p] = (Truth){0};
    for (int i = 0; i < beneath->count; i += step) {
        const Sample *sample = &beneath->samples[i];
        vf3 local = into_frame(&frame, sample->normal);
        vf tilt2 = v_at_least(2.0f - 2.0f * local.z, 0);
        vf alpha2 = v_at_most(sample->alpha2 + blur * tilt2, 1);
        vf alpha = v_sqrt(alpha2), presence = sample->presence, f0 = presence * sample->f0;
        total += presence;
        total_f0 += f0;
        for (int p = 0; p < probes->count; p++) {
            Response response = respond(model, &probes->items[p],
                                        cosines_of(&probes->items[p], local), alpha2, alpha);
            truth[p].cosine += presence * response.cosine;
            truth[p].highlight += presence * response.highlight;
            truth[p].tinted += f0 * response.highlight;
        }
    }
    vf per_total = 1.0f / total, per_f0 = 1.0f / total_f0;
    for (int p = 0; p < probes->count; p++) {
        Truth *t = &truth[p];
        t->cosine *= per_total;
        t->highlight *= per_total;
        t->tinted *= per_f0;
        t->shown = shown_light(&probes->items[p], color, t->cosine, t->tinted, t->highlight);
    }
}

#endif
