/* Part of match_kernels.c: the lobes beneath a texel, and the one that dominates them. */
#ifndef BURNISH_MIP_MATCH_BENEATH_H
#define BURNISH_MIP_MATCH_BENEATH_H

#include "mip/cells.h"
#include "mip/match.h"
#include "shading/gloss_vector.h"

enum { MOST_SAMPLES_A_SIDE = 16 };

typedef struct {
    vf3 normal;
    vf alpha2;
} Lobe;

/* One texel of the top level. */
typedef struct {
    vf3 normal;
    vf roughness, f0;
    vf presence; /* 1, or nearly 0 if it is clear */
} Sample;

typedef struct {
    Sample samples[MOST_SAMPLES_A_SIDE * MOST_SAMPLES_A_SIDE];
    int count;
    bool is_complete; /* no texel beneath was skipped */
    vf3 mean_normal;  /* of those that are not clear */
    vf3 mean_of_all;
    vf narrowest, widest; /* alpha squared */
} Beneath;

VECTOR_FUNCTION vf roughness_to_alpha2(vf roughness)
{
    vf alpha = roughness * roughness;
    return v_at_least(alpha * alpha, LEAST_ALPHA2);
}

VECTOR_FUNCTION vf v3_distance2(vf3 a, vf3 b)
{
    vf3 apart = v3_sub(a, b);
    return v3_dot(apart, apart);
}

VECTOR_FUNCTION Sample unpack_sample(vu packed)
{
    vf x = v_to_float((vi)(packed & PACKED_AXIS_MASK) - PACKED_AXIS_ZERO);
    vf y = v_to_float((vi)(packed >> PACKED_Y_SHIFT & PACKED_AXIS_MASK) - PACKED_AXIS_ZERO);
    x *= 1.0f / PACKED_AXIS_ZERO;
    y *= 1.0f / PACKED_AXIS_ZERO;
    vu f0_code = packed >> PACKED_F0_SHIFT;
    return (Sample){.normal = {x, y, v_sqrt(v_at_least(1.0f - x * x - y * y, 1e-4f))},
                    .roughness =
                        v_to_float((vi)(packed >> PACKED_ROUGHNESS_SHIFT & 255)) * (1.0f / 255),
                    .f0 = (vf)((f0_code + F0_CODE_BIAS) << F0_DROPPED_BITS),
                    .presence = v_clamp(v_to_float((vi)f0_code), 1e-4f, 1)};
}

VECTOR_FUNCTION vu load_packed(const uint32_t *line, vi columns)
{
    vu packed = {0};
    for (int lane = 0; lane < LANES; lane++)
        packed[lane] = line[columns[lane]];
    return packed;
}

/* Where a texel covers a run of two or four, as on the largest levels, the runs of all the lanes
 * are loaded whole and dealt out. The vectors only carry the bits. */
VECTOR_FUNCTION void deal_runs(const uint32_t *texels, int run, vf dealt[4])
{
    vf loaded[4];
    memcpy(loaded, texels, 2 * sizeof *loaded);
    dealt[0] = v_evens(loaded[0], loaded[1]);
    dealt[1] = v_odds(loaded[0], loaded[1]);
    if (run == 2)
        return;
    memcpy(loaded + 2, texels + 2 * LANES, 2 * sizeof *loaded);
    for (int i = 0; i < 2; i++) {
        vf second = i == 0 ? v_evens(loaded[2], loaded[3]) : v_odds(loaded[2], loaded[3]);
        dealt[i + 2] = v_odds(dealt[i], second);
        dealt[i] = v_evens(dealt[i], second);
    }
}

VECTOR_FUNCTION const uint32_t *top_line(const TopTexels *top, Cells down, int y, int cell,
                                         uint32_t seed)
{
    int top_y = cell_texel(down, v_splat((float)y), cell, seed)[0];
    return top->texels + (size_t)top_y * (size_t)top->width;
}

/* For the texels from `x` on, in row `y` of a level. */
static void gather_beneath(const TopTexels *top, Cells across, Cells down, int x, int y,
                           Beneath *beneath)
{
    bool has_runs = (across.span == 2 || across.span == 4) && !down.skips_texels &&
                    (x + LANES) * across.count <= top->width;
    vf xs = v_lane_numbers() + (float)x, smoothest = v_splat(1), roughest = {0}, dealt[4] = {{0}};
    vf3 sum = {0}, present = {0};
    uint32_t count = 0;
    for (int row = 0; row < down.count; row++) {
        if (has_runs)
            deal_runs(top_line(top, down, y, row, 0) + x * across.count, across.count, dealt);
        for (int column = 0; column < across.count; column++, count++) {
            Sample sample = unpack_sample(
                has_runs ? (vu)dealt[column]
                         : load_packed(top_line(top, down, y, row, 2 * count + 2),
                                       cell_texel(across, xs, column, 2 * count + 1)));
            beneath->samples[count] = sample;
            sum = v3_add(sum, sample.normal);
            present = v3_add(present, v3_scale(sample.normal, sample.presence));
            smoothest = v_min(smoothest, sample.roughness);
            roughest = v_max(roughest, sample.roughness);
        }
    }
    beneath->count = (int)count;
    beneath->is_complete = !across.skips_texels && !down.skips_texels;
    beneath->mean_normal = v3_normalize(present);
    beneath->mean_of_all = v3_normalize(sum);
    beneath->narrowest = roughness_to_alpha2(smoothest);
    beneath->widest = roughness_to_alpha2(roughest);
}

/* How much a sample's highlight counts. Fresnel makes even a dark one shine at grazing angles. */
VECTOR_FUNCTION vf shine_of(const Sample *sample)
{
    return sample->presence * (sample->f0 + 0.1f);
}

/* The lobe where most of the light is, by mean shift. A sample counts for less the further its own
 * highlight lies from the lobe, so bevels and scratches neither tilt nor widen the flat around
 * them. The first rounds blur the samples, so as not to settle on a stray one. */
VECTOR_FUNCTION Lobe dominant_lobe(const Beneath *beneath)
{
    enum { ROUNDS = 3 };
    const Sample *begin = beneath->samples, *end = begin + beneath->count;
    vf3 normal = {0};
    vf blur = {0}, alpha2 = {0};
    for (const Sample *sample = begin; sample < end; sample++) {
        normal = v3_add(normal, v3_scale(sample->normal, shine_of(sample)));
        blur += v3_distance2(sample->normal, beneath->mean_normal);
    }
    normal = v3_normalize(normal);
    blur *= 0.2f / (float)beneath->count;

    for (int round = 0; round < ROUNDS; round++, blur *= 0.25f) {
        vf3 pull = {0};
        vf total = {0}, roughness = {0}, spread = {0};
        for (const Sample *sample = begin; sample < end; sample++) {
            vf distance2 = v3_distance2(sample->normal, normal);
            vf reach2 = 2.0f * roughness_to_alpha2(sample->roughness) + (blur + 2e-4f);
            vf nearness = reach2 / (reach2 + distance2);
            vf weight = shine_of(sample) * nearness * nearness;
            pull = v3_add(pull, v3_scale(sample->normal, weight));
            total += weight;
            roughness += weight * sample->roughness;
            spread += weight * distance2;
        }
        normal = v3_normalize(v3_scale(pull, 1.0f / total));
        alpha2 = roughness_to_alpha2(roughness / total) + 0.5f * spread / total;
    }
    return (Lobe){normal, v_at_most(alpha2, 1)};
}

/* From 1 where the lobe truly dominates, to 0 where it is only one of two equals, such as the
 * facets of a ridge. Its squared distance from the mean, over the variance, is then 1, and for two
 * facets in general the smaller's share over the larger's. `noise` is how far the samples' mean is
 * off. */
VECTOR_FUNCTION vf dominance_of(const Beneath *beneath, Lobe lobe, vf3 noise)
{
    const float clear_lead = 0.4f, no_lead = 0.7f;
    vf3 sum = {0};
    vf shine = {0};
    for (const Sample *sample = beneath->samples; sample < beneath->samples + beneath->count;
         sample++) {
        sum = v3_add(sum, v3_scale(sample->normal, shine_of(sample)));
        shine += shine_of(sample);
    }
    vf variance = v_at_least(1.0f - v3_dot(sum, sum) / (shine * shine), 0);
    vf3 mean = v3_normalize(v3_sub(v3_normalize(sum), noise));
    vf rivalry = v3_distance2(lobe.normal, mean) / (variance + 0.5f * lobe.alpha2 + 1e-4f);
    /* Between two equals, mean shift may also have stopped half way. So a lobe that has left the
     * mean at all needs most of the light on its side. */
    vf3 away = v3_sub(lobe.normal, mean);
    vf ahead = {0}, middle = v3_dot(away, mean);
    for (const Sample *sample = beneath->samples; sample < beneath->samples + beneath->count;
         sample++)
        ahead += v_keep(v_greater(v3_dot(away, sample->normal), middle), shine_of(sample));
    vf support = v_max(10.0f * (ahead / shine - 0.53f), 2.0f - 12.0f * rivalry);
    return v_saturate(v_min(support, (no_lead - rivalry) * (1 / (no_lead - clear_lead))));
}

#endif
