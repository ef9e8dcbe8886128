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
                   .twice_vh = 2 * vh,
                   .fresnel = grazing * grazing * grazing * grazing * grazing,
                   .size2 = size * size};
}

void probes_create(int count, Probes *probes)
{
    /* A probe stands in the middle of a run of the full set's. */
    float slope = FIRST_SLOPE, slope_growth = SLOPE_GROWTH, weight_growth = WEIGHT_GROWTH;
    for (int i = 1; i < MOST_PROBES / count; i++) {
        slope *= sqrtf(SLOPE_GROWTH);
        slope_growth *= SLOPE_GROWTH;
        weight_growth *= WEIGHT_GROWTH;
    }
    Vec3 toward_half = vec3(1, 0, 0), toward_view = vec3(0.8f, 0.6f, 0);
    float weight = 1, total = 0;
    probes->count = count;
    for (int i = 0; i < count; i++) {
        Probe *probe = &probes->items[i];
        *probe = make_probe(toward_half, slope, toward_view, VIEW_SINES[i % COUNT_OF(VIEW_SINES)]);
        probe->weight = weight / (1 + 2 * slope * slope); /* steep half vectors are rare */
        total += probe->weight;
        slope *= slope_growth;
        weight *= weight_growth;
        toward_half = turned_by_golden_angle(toward_half);
        toward_view = turned_by_golden_angle(turned_by_golden_angle(toward_view));
    }
    for (int i = 0; i < count; i++)
        probes->items[i].weight /= total;
}
