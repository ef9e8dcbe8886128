#include "mip/match_probes.h"

#include "base/common.h"

#include <math.h>

/* The half vectors spiral outwards, from the core of a glossy highlight to the rim of a rough one.
 * Each slope is a fixed multiple of the last, and so is each weight: outer probes stand for more of
 * the picture. */
#define FIRST_SLOPE 0.044f
#define SLOPE_GROWTH 1.215f
#define WEIGHT_GROWTH 1.146f

/* From nearly head-on to grazing, where even a dielectric shines. */
static const float VIEW_SINES[] = {0.2f, 0.55f, 0.75f, 0.94f};

/* A light that is lower than this is moved to the other side of the highlight. */
#define LOWEST_LIGHT_COSINE 0.15f

/* About Z. The golden angle never repeats a direction. */
static Vec3 turned_by_golden_angle(Vec3 v)
{
    const float cosine = -0.7373689f, sine = 0.6754903f;
    return vec3(cosine * v.x - sine * v.y, sine * v.x + cosine * v.y, v.z);
}

static float light_cosine(Vec3 half, Vec3 view)
{
    return 2 * vec3_dot(view, half) * half.z - view.z;
}

static Probe make_probe(Vec3 toward_half, float slope, Vec3 toward_view, float sine)
{
    Vec3 half = vec3_normalize(vec3(slope * toward_half.x, slope * toward_half.y, 1));
    Vec3 view = vec3(sine * toward_view.x, sine * toward_view.y, sqrtf(1 - sine * sine));
    if (light_cosine(half, view) < LOWEST_LIGHT_COSINE)
        view = vec3(-view.x, -view.y, view.z);
    float vh = vec3_dot(view, half), grazing = 1 - vh;
    float size = 0.002f + 0.05f * slope; /* the outer probes lie further apart */
    return (Probe){.half = half,
                   .view = view,
                   .light_cosine = light_cosine(half, view),
                   .twice_vh = 2 * vh,
                   .fresnel = grazing * grazing * grazing * grazing * grazing,
                   .size2 = size * size};
}

void probes_create(Probe probes[PROBE_COUNT])
{
    Vec3 toward_half = vec3(1, 0, 0), toward_view = vec3(0.8f, 0.6f, 0);
    float slope = FIRST_SLOPE, weight = 1, total = 0;
    for (int i = 0; i < PROBE_COUNT; i++) {
        probes[i] = make_probe(toward_half, slope, toward_view, VIEW_SINES[i % COUNT_OF(VIEW_SINES)]);
        probes[i].weight = weight / (1 + 2 * slope * slope); /* steep half vectors are rare */
        total += probes[i].weight;
        slope *= SLOPE_GROWTH;
        weight *= WEIGHT_GROWTH;
        toward_half = turned_by_golden_angle(toward_half);
        toward_view = turned_by_golden_angle(turned_by_golden_angle(toward_view));
    }
    for (int i = 0; i < PROBE_COUNT; i++)
        probes[i].weight /= total;
}
