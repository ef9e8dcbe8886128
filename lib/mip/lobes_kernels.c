/* With half vectors h drawn from the truth P, the overlap with a lobe q is the mean of
 * sqrt(q(h) / P(h)). Taking those terms as weights and fitting q to the weighted vectors raises the
 * overlap every time, as in expectation maximisation. The vectors are a fixed pattern, the same for
 * every texel, so that noise cannot speckle the result. */
#include "mip/lobes.h"

#include "image/row_vector.h"
#include "mip/cells.h"
#include "shading/gloss_vector.h"

enum {
    MOST_PICKS_A_SIDE = 16,
    MOST_PICKS = MOST_PICKS_A_SIDE * MOST_PICKS_A_SIDE,
    RINGS = 4,
    ROUNDS = 5
};

/* So few samples can promise about this much more overlap than there is. A fit that gains little
 * more fades into Toksvig's lobe. */
#define CHANCE_GAIN 0.02f

typedef struct {
    vf3 normal;
    vf width;     /* alpha squared, which for Blinn-Phong is 2 / (power + 2) */
    vf sharpness; /* 2 / width */
} Lobe;

VECTOR_FUNCTION Lobe make_lobe(vf3 normal, vf alpha2)
{
    alpha2 = v_clamp(alpha2, LEAST_ALPHA2, 1);
    return (Lobe){v3_normalize(normal), alpha2, 2.0f / alpha2};
}

VECTOR_FUNCTION Lobe stored_lobe(const vf values[4], GlossScale scale)
{
    return make_lobe((vf3){values[0] - 0.5f, values[1] - 0.5f, values[2] - 0.5f},
                     v_gloss_to_alpha2(values[3], scale));
}

/* One less the cosine, from the chord, which keeps its precision in a narrow lobe. */
VECTOR_FUNCTION vf versine(vf3 a, vf3 b)
{
    vf3 chord = v3_sub(a, b);
    return v_at_most(0.5f * v3_dot(chord, chord), 1);
}

/* -ln(1 - versine), by two terms of a series. */
VECTOR_FUNCTION vf falloff(vf versed)
{
    vf t = versed / (2.0f - versed);
    return t * (2.0f + (2.0f / 3) * t * t);
}

VECTOR_FUNCTION vf ggx_spread(vf width, vf versed)
{
    return width + versed * (2.0f - versed) * (1.0f - width);
}

/* The distribution times the cosine, which integrates to pi. */
VECTOR_FUNCTION vf density(LobeModel model, Lobe lobe, vf3 half)
{
    vf versed = versine(lobe.normal, half), spread = ggx_spread(lobe.width, versed);
    if (model == MODEL_GGX)
        return lobe.width * (1.0f - versed) / (spread * spread);
    return 0.5f * lobe.sharpness *
           v_exp2(v_at_least((1.0f - lobe.sharpness) * falloff(versed) * (1 / LN_2), -60));
}

/* The half vector with `inside` of the lobe's light nearer to its axis, towards (x, y). */
VECTOR_FUNCTION vf3 half_vector(LobeModel model, Lobe lobe, vf inside, vf x, vf y)
{
    vf outside = 1.0f - inside;
    vf cosine2 =
        model == MODEL_GGX ? outside / (outside + lobe.width * inside) : v_pow(outside, lobe.width);
    vf sine = v_sqrt(v_at_least(1.0f - cosine2, 0) / v_at_least(x * x + y * y, 1e-12f));
    vf3 n = lobe.normal;
    vf turn =
        (x * n.x + y * n.y) / v_at_least(1.0f + n.z, 1e-3f); /* the least rotation from +Z to n */
    vf3 side = {x - turn * n.x, y - turn * n.y, -(x * n.x + y * n.y)};
    return v3_add(v3_scale(n, v_sqrt(cosine2)), v3_scale(side, sine));
}

typedef struct {
    Lobe lobes[MOST_PICKS];
    int count;
} Truth;

/* Every lobe beneath texels (x, y) of a level, or one from each of up to `most` by `most` cells. */
static void gather(const Lobes *top, vf x, vf y, int width, int height, int most, Truth *truth)
{
    const Image *image = &top->image;
    Cells across = cells_beneath(image->width, width, most);
    Cells down = cells_beneath(image->height, height, most);
    GlossScale scale = gloss_scale(top->stored);
    truth->count = across.count * down.count;
    for (int i = 0; i < truth->count; i++) {
        vi xs = cell_texel(across, x, i % across.count, 2u * (uint32_t)i + 1);
        vi ys = cell_texel(down, y, i / across.count, 2u * (uint32_t)i + 2);
        vi texels = ys * image->width + xs;
        int32_t pairs[2][LANES];
        for (int lane = 0; lane < LANES; lane++) {
            const int32_t *texel = (const int32_t *)image->pixels + 2 * (size_t)texels[lane];
            pairs[0][lane] = texel[0];
            pairs[1][lane] = texel[1];
        }
        vf values[4];
        for (int c = 0; c < 4; c++)
            values[c] =
                v_to_float(v_load_int(pairs[c / 2]) >> 16 * (c % 2) & 0xFFFF) * (1.0f / 65535);
        truth->lobes[i] = stored_lobe(values, scale);
    }
}

VECTOR_FUNCTION vf truth_at(LobeModel model, const Truth *truth, vf3 half)
{
    vf sum = {0};
    for (int i = 0; i < truth->count; i++)
        sum += density(model, truth->lobes[i], half);
    return sum * (1.0f / (float)truth->count) + 1e-20f;
}

typedef struct {
    vf3 halves[MOST_PICKS];
    vf per_truth[MOST_PICKS];
    int count;
} Samples;

/* Pairs on opposite sides of an axis. The rings are placed so that a lone lobe fits itself: for GGX
 * in the middles of its quarters, and for Blinn-Phong at their mean falloffs. Also returns the lobe
 * around which the truth is most like that lobe alone. */
VECTOR_FUNCTION Lobe draw_samples(LobeModel model, const Truth *truth, Samples *samples)
{
    static const float insides[2][RINGS] = {{0.12799f, 0.37919f, 0.63212f, 0.90803f},
                                            {0.125f, 0.375f, 0.625f, 0.875f}};
    Lobe strongest = truth->lobes[0];
    vf most = {0};
    float x = 1, y = 0;
    samples->count = clamp_int(divide_up(truth->count, 2 * RINGS) * 2 * RINGS, 32, MOST_PICKS);
    int pairs = samples->count / 2;
    for (int pair = 0; pair < pairs; pair++) {
        int pick = pair * truth->count / pairs;
        int ring = (pair + pair / RINGS) % RINGS;
        if (truth->count >=
            2 * pairs) /* a chequerboard, for the half of the lobes that get a pair */
            pick += __builtin_parity((unsigned)pair);
        Lobe lobe = truth->lobes[pick];
        for (int i = 2 * pair; i < 2 * pair + 2; i++) {
            x = -x;
            y = -y;
            samples->halves[i] = half_vector(
                model, lobe, v_splat(insides[model == MODEL_GGX][ring]), v_splat(x), v_splat(y));
            samples->per_truth[i] = 1.0f / truth_at(model, truth, samples->halves[i]);
        }
        float turned = -0.7373689f * x - 0.6754903f * y; /* by the golden angle */
        y = 0.6754903f * x - 0.7373689f * y;
        x = turned;
        if (ring > 0)
            continue;
        vf share = 1.0f / ((samples->per_truth[2 * pair] + samples->per_truth[2 * pair + 1]) *
                           density(model, lobe, samples->halves[2 * pair]));
        vmask stronger = v_greater(share, most);
        most = v_max(share, most);
        strongest = make_lobe(v3_select(stronger, lobe.normal, strongest.normal),
                              v_select(stronger, lobe.width, strongest.width));
    }
    return strongest;
}

/* Overlaps, times the count of samples: at the start, and before the last step. */
typedef struct {
    vf first, last;
} Overlaps;

VECTOR_FUNCTION Overlaps climb(LobeModel model, const Samples *samples, vf narrowest, Lobe *lobe)
{
    Overlaps overlaps = {0};
    for (int round = 0; round < ROUNDS; round++) {
        vf3 axis = {0};
        vf off = {0}, on = {0}, overlap = {0};
        for (int i = 0; i < samples->count; i++) {
            vf3 half = samples->halves[i];
            vf weight = v_sqrt(density(model, *lobe, half) * samples->per_truth[i] + 1e-20f);
            vf versed = versine(lobe->normal, half), sine2 = versed * (2.0f - versed);
            overlap += weight;
            if (model == MODEL_GGX)
                weight /= ggx_spread(lobe->width, versed);
            axis = v3_add(axis, v3_scale(half, weight));
            off += weight * (model == MODEL_GGX ? sine2 : 2.0f * falloff(versed));
            on += weight * (model == MODEL_GGX ? 1.0f - sine2 : v_splat(1));
        }
        vf change =
            off / (on * lobe->width + 1e-30f); /* a plain step covers only part of the way */
        change *= round < ROUNDS - 1 ? v_sqrt(v_clamp(change, 0.25f, 4)) : v_splat(1);
        *lobe = make_lobe(axis, v_max(lobe->width * change, narrowest));
        overlaps = (Overlaps){round ? overlaps.first : overlap, overlap};
    }
    return overlaps;
}

/* Toksvig's lobe cannot be bettered where the lobes beneath are nearly one. */
VECTOR_FUNCTION vmask is_varied(const Truth *truth, Lobe start, vf *narrowest)
{
    vf apart = {0}, widest = {0};
    *narrowest = v_splat(1);
    for (int i = 0; i < truth->count; i++) {
        apart = v_max(apart, versine(truth->lobes[i].normal, start.normal));
        widest = v_max(widest, truth->lobes[i].width);
        *narrowest = v_min(*narrowest, truth->lobes[i].width);
    }
    return v_greater(apart, 0.1f * *narrowest) | v_greater(widest, 2.0f * *narrowest);
}

VECTOR_FUNCTION void fit_row(LobeModel model, const Lobes *top, LobeRow level)
{
    Truth truth;
    Samples samples;
    GlossScale scale = gloss_scale(top->stored);
    Row row = level.row;
    int most = top->image.width / row.width > MOST_PICKS_A_SIDE ? MOST_PICKS_A_SIDE
                                                                : MOST_PICKS_A_SIDE / 2;
    FOR_EACH_VECTOR (x, row.width) {
        vf values[4] = {row_load(row, 0, x), row_load(row, 1, x), row_load(row, 2, x),
                        row_load(row, 3, x)},
           narrowest;
        Lobe broad = stored_lobe(values, scale);
        gather(top, v_lane_numbers() + (float)x, v_splat((float)level.y), row.width, level.height,
               most, &truth);
        vmask varied = is_varied(&truth, broad, &narrowest) &
                       v_below(v_lane_numbers() + (float)x, (float)row.width);
        if (truth.count == 1 || !v_any(varied))
            continue;
        Lobe narrow = draw_samples(model, &truth, &samples);
        Overlaps from_broad = climb(model, &samples, narrowest, &broad);
        vf from_narrow = climb(model, &samples, narrowest, &narrow).last;
        vmask is_narrow = v_greater(from_narrow, (1 + CHANCE_GAIN) * from_broad.last);
        vf gain = v_select(is_narrow, from_narrow, from_broad.last) / from_broad.first - 1.0f;
        vf trust = v_keep(varied, v_saturate(gain * (0.5f / CHANCE_GAIN) - 0.25f));
        vf3 normal = v3_select(is_narrow, narrow.normal, broad.normal);
        vf fitted[4] = {0.5f * normal.x + 0.5f, 0.5f * normal.y + 0.5f, 0.5f * normal.z + 0.5f,
                        v_alpha2_to_gloss(v_select(is_narrow, narrow.width, broad.width), scale)};
        for (int c = 0; c < 4; c++)
            fitted[c] = v_mix(values[c], fitted[c], trust);
        normal = stored_lobe(fitted, scale).normal;
        for (int c = 0; c < 4; c++) {
            vf axis = c == 0 ? normal.x : c == 1 ? normal.y : normal.z;
            row_store(
                row, c, x,
                v_select(v_above(trust, 0), c < 3 ? 0.5f * axis + 0.5f : fitted[c], values[c]));
        }
    }
}

void KERNEL(fit_lobes)(const Lobes *top, LobeRow level)
{
    if (top->model == MODEL_GGX)
        fit_row(MODEL_GGX, top, level);
    else
        fit_row(MODEL_BLINN_PHONG, top, level);
}

/* Draws from the truth and from the lobe in turn, so that neither's light is missed. */
void KERNEL(probe_lobes)(const Lobes *top, LobeProbes *probes)
{
    enum { DRAWS = 32 };
    Truth truth;
    FOR_EACH_VECTOR (at, MOST_LANES) {
        vf values[4], sum = {0};
        for (int c = 0; c < 4; c++)
            values[c] = v_load(probes->lobes[c] + at);
        Lobe lobe = stored_lobe(values, gloss_scale(top->stored));
        gather(top, v_load(probes->x + at), v_load(probes->y + at), probes->width, probes->height,
               MOST_PICKS_A_SIDE, &truth);
        for (uint32_t draw = 0; draw < DRAWS; draw++) {
            uint32_t seed = 4 * (probes->seed * DRAWS + draw);
            Lobe from = draw % 2 ? lobe : truth.lobes[(int)(scatter(seed) * (float)truth.count)];
            float ring = (float)(draw >> 1) + scatter(seed + 1);
            vf3 half =
                half_vector(top->model, from, v_splat(ring * (1.999f / DRAWS)),
                            v_splat(scatter(seed + 2) - 0.5f), v_splat(scatter(seed + 3) - 0.5f));
            vf wanted = truth_at(top->model, &truth, half), got = density(top->model, lobe, half);
            vf gap = v_sqrt(wanted) - v_sqrt(got);
            sum += gap * gap / (wanted + got);
        }
        v_store(probes->squared_errors + at, sum * (1.0f / DRAWS));
    }
}
