/* Part of match_kernels.c: the lobes beneath a texel, and the one that dominates them. */
#ifndef BURNISH_MIP_MATCH_BENEATH_H
#define BURNISH_MIP_MATCH_BENEATH_H

#include "mip/cells.h"
#include "mip/match.h"
#include "shading/gloss_vector.h"

enum { MOST_SAMPLES_A_SIDE = 16, LONGEST_RUN = 8 };

typedef struct {
    vf3 normal;
    vf alpha2;
} Lobe;

/* One texel of the top level. */
typedef struct {
    vf3 normal;
    vf roughness, alpha2, f0;
    vf presence; /* 1, or nearly 0 if it is clear */
    vf shine;    /* how much its highlight counts */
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
    Sample sample = {.normal = {x, y, v_sqrt(v_at_least(1.0f - x * x - y * y, 1e-4f))},
                     .roughness =
                         v_to_float((vi)(packed >> PACKED_ROUGHNESS_SHIFT & 255)) * (1.0f / 255),
                     .f0 = (vf)((f0_code + F0_CODE_BIAS) << F0_DROPPED_BITS),
                     .presence = v_clamp(v_to_float((vi)f0_code), 1e-4f, 1)};
    sample.alpha2 = roughness_to_alpha2(sample.roughness);
    /* Fresnel makes even a dark one shine at grazing angles. */
    sample.shine = sample.presence * (sample.f0 + 0.1f);
    return sample;
}

VECTOR_FUNCTION vu load_packed(const uint32_t *line, vi columns)
{
    vu packed = {0};
    for (int lane = 0; lane < LANES; lane++)
        packed[lane] = line[columns[lane]];
    return packed;
}

/* Where a texel covers a run of 2, 4 or 8, as on the largest levels, the runs of all the lanes are
 * loaded whole, and dealt out by halves. The vectors only carry the bits. */
VECTOR_FUNCTION void deal_runs(const uint32_t *texels, int run, vf dealt[LONGEST_RUN])
{
    memcpy(dealt, texels, (size_t)run * sizeof *dealt);
    for (int hands = 1; hands < run; hands *= 2) {
        vf before[LONGEST_RUN];
        memcpy(before, dealt, (size_t)run * sizeof *dealt);
        for (int i = 0; i < run / 2; i++) {
            dealt[i] = v_evens(before[2 * i], before[2 * i + 1]);
            dealt[i + run / 2] = v_odds(before[2 * i], before[2 * i + 1]);
        }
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
    int run = across.count;
    bool has_runs = (run == 2 || run == 4 || run == 8) && across.span == (float)run &&
                    !down.skips_texels && (x + LANES) * run <= top->width;
    vf xs = v_lane_numbers() + (float)x, smoothest = v_splat(1), roughest = {0}, dealt[LONGEST_RUN];
    vf3 sum = {0}, present = {0};
    uint32_t count = 0;
    for (int row = 0; row < down.count; row++) {
        const uint32_t *runs = top_line(top, down, y, row, 0) + (has_runs ? x * run : 0);
        if (has_runs && run == 2) /* with constants, so that each is unrolled */
            deal_runs(runs, 2, dealt);
        else if (has_runs && run == 4)
            deal_runs(runs, 4, dealt);
        else if (has_runs)
            deal_runs(runs, 8, dealt);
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
        normal = v3_add(normal, v3_scale(sample->normal, sample->shine));
        blur += v3_distance2(sample->normal, beneath->mean_normal);
    }
    normal = v3_normalize(normal);
    blur *= 0.2f / (float)beneath->count;

    for (int round = 0; round < ROUNDS; round++, blur *= 0.25f) {
        vf3 pull = {0};
        vf total = {0}, roughness = {0}, spread = {0};
        for (const Sample *sample = begin; sample < end; sample++) {
            vf distance2 = v3_distance2(sample->normal, normal);
            vf reach2 = 2.0f * sample->alpha2 + (blur + 2e-4f);
            vf nearness = reach2 / (reach2 + distance2);
            vf weight = sample->shine * nearness * nearness;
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
        sum = v3_add(sum, v3_scale(sample->normal, sample->shine));
        shine += sample->shine;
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
        ahead += v_keep(v_greater(v3_dot(away, sample->normal), middle), sample->shine);
    vf support = v_max(10.0f * (ahead / shine - 0.53f), 2.0f - 12.0f * rivalry);
    return v_saturate(v_min(support, (no_lead - rivalry) * (1 / (no_lead - clear_lead))));
}

#endif
