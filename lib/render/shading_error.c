#include "render/shading_error.h"

#include <math.h>
#include <stdlib.h>

/* Points with few texels beneath them are cheap, so there are more of those. */
enum { GROUPS = 32, FEWEST_POINTS_A_GROUP = 16, MOST_POINTS_A_GROUP = 256 };

/* The source texels that are shaded beneath each of a point's four mip texels. */
enum { MOST_PICKS_A_SIDE = 16, MOST_PICKS = 4 * MOST_PICKS_A_SIDE * MOST_PICKS_A_SIDE };

typedef struct {
    const Look *source, *cooked;
    AppearanceComparer *compare;
    int top_width, top_height;
    int width, height;
    int picks_across, picks_down;
    ShadedTexel (*picks)[MOST_PICKS]; /* for each slot */
    double squares[GROUPS], weights[GROUPS];
} LevelTrial;

ShadedTexel look_shaded_texel(const Look *look, Footprint footprint)
{
    Texel texel = look_sample(look, footprint);
    bool has_direction = vec3_length(texel.normal) > 1e-6f;
    return (ShadedTexel){.diffuse = texel.diffuse,
                         .specular = texel.specular,
                         .normal = has_direction ? vec3_normalize(texel.normal) : vec3(0, 0, 1),
                         .alpha2 = gloss_to_alpha2(texel.gloss, look->profile->gloss),
                         .occlusion = texel.occlusion,
                         .weight = saturate(texel.opacity)};
}

/* The centre of a source texel in one of `picks` equal parts of a mip texel, from 0 to 1. */
static float pick_place(int mip_texel, int size, int pick, int picks, int top_size,
                        uint32_t *random)
{
    float within = picks * size < top_size ? random_share(random) : 0.5f;
    float place = ((float)mip_texel + ((float)pick + within) / (float)picks) / (float)size;
    return (fminf(floorf(place * (float)top_size), (float)(top_size - 1)) + 0.5f) / (float)top_size;
}

/* Appends the source texels beneath a mip texel, which has `share` of the point. */
static ShadedTexel *pick_beneath(const LevelTrial *trial, int x, int y, float share,
                                 uint32_t *random, ShadedTexel *out)
{
    x = edge_index(x, trial->width, trial->cooked->edges);
    y = edge_index(y, trial->height, trial->cooked->edges);
    int count = share > 0 ? trial->picks_across * trial->picks_down : 0;
    for (int i = 0; i < count; i++, out++) {
        Footprint at = {0};
        at.u = pick_place(x, trial->width, i % trial->picks_across, trial->picks_across,
                          trial->top_width, random);
        at.v = pick_place(y, trial->height, i / trial->picks_across, trial->picks_down,
                          trial->top_height, random);
        *out = look_shaded_texel(trial->source, at);
        out->weight *= share / (float)count;
    }
    return out;
}

/* A point counts as much as it is opaque. */
static void try_point(LevelTrial *trial, int group, uint32_t seed, ShadedTexel *picks)
{
    uint32_t random = ~seed * 0x2C1B3C6Du;
    int x = (int)(random_share(&random) * (float)trial->width);
    int y = (int)(random_share(&random) * (float)trial->height);
    bool is_top = trial->width == trial->top_width && trial->height == trial->top_height;
    float right = is_top ? 0 : random_share(&random), below = is_top ? 0 : random_share(&random);

    ShadedTexel *end = picks;
    for (int corner = 0; corner < 4; corner++) {
        float share = (corner % 2 ? right : 1 - right) * (corner / 2 ? below : 1 - below);
        end = pick_beneath(trial, x + corner % 2, y + corner / 2, share, &random, end);
    }
    float opacity = 0;
    for (const ShadedTexel *pick = picks; pick < end; pick++)
        opacity += pick->weight;
    if (opacity < 1e-3f)
        return;
    for (ShadedTexel *pick = picks; pick < end; pick++)
        pick->weight /= opacity;

    Footprint at = {.u = ((float)x + 0.5f + right) / (float)trial->width,
                    .v = ((float)y + 0.5f + below) / (float)trial->height,
                    .du_across = 1 / (float)trial->width,
                    .dv_down = 1 / (float)trial->height};
    if (trial->cooked->edges == EDGES_CLAMP) {
        at.u = fminf(at.u, 1 - 0.5f * at.du_across);
        at.v = fminf(at.v, 1 - 0.5f * at.dv_down);
    }
    ShadedTexel stand_in = look_shaded_texel(trial->cooked, at);
    Trials trials;
    trials_draw(seed, &trials);
    LobeModel model = trial->cooked->profile->model;
    trial->squares[group] +=
        opacity * trial->compare(model, &trials, picks, (int)(end - picks), &stand_in).mean_square;
    trial->weights[group] += opacity;
}

static void try_group(void *context, int group, int slot)
{
    LevelTrial *trial = context;
    int points = max_int(MOST_POINTS_A_GROUP / trial->picks_across, FEWEST_POINTS_A_GROUP);
    for (int point = 0; point < points; point++)
        try_point(trial, group, (uint32_t)(group * points + point), trial->picks[slot]);
}

static double level_error(const Runtime *runtime, LevelTrial trial)
{
    trial.picks_across = min_int(divide_up(trial.top_width, trial.width), MOST_PICKS_A_SIDE);
    trial.picks_down = min_int(divide_up(trial.top_height, trial.height), MOST_PICKS_A_SIDE);
    pool_run(runtime->pool, GROUPS, try_group, &trial);
    double squares = 0, weights = 0;
    for (int group = 0; group < GROUPS; group++) {
        squares += trial.squares[group];
        weights += trial.weights[group];
    }
    return weights > 0 ? sqrt(squares / weights) : 0;
}

/* Of the look's largest texture. */
static const Sampler *largest_sampler(const Look *look)
{
    const Sampler *largest = look->samplers;
    for (const Sampler *other = largest; other < look->samplers + MOST_TEXTURES; other++)
        if (other->levels->width * other->levels->height >
            largest->levels->width * largest->levels->height)
            largest = other;
    return largest;
}

/* For the source's top level. The caller frees `picks`. */
static bool begin_trial(const Runtime *runtime, const Look *source, const Look *cooked,
                        LevelTrial *trial, Error *error)
{
    const Image *top = largest_sampler(source)->levels;
    *trial = (LevelTrial){.source = source,
                          .cooked = cooked,
                          .compare = SELECT_KERNEL(runtime->simd, compare_appearance),
                          .top_width = top->width,
                          .top_height = top->height,
                          .width = top->width,
                          .height = top->height};
    trial->picks = malloc((size_t)pool_slots(runtime->pool, GROUPS) * sizeof *trial->picks);
    return trial->picks || FAIL_MEMORY(error);
}

bool shading_error_of_top(const Runtime *runtime, const Look *source, const Look *cooked,
                          double *codes, Error *error)
{
    LevelTrial trial;
    if (!begin_trial(runtime, source, cooked, &trial, error))
        return false;
    *codes = level_error(runtime, trial);
    free(trial.picks);
    return true;
}

bool shading_error_measure(const Runtime *runtime, const Look *source, const Look *cooked,
                           ShadingError *result, Error *error)
{
    const Sampler *chain = largest_sampler(cooked);
    LevelTrial trial;
    if (!begin_trial(runtime, source, cooked, &trial, error))
        return false;
    result->count = chain->count;
    for (int level = 0; level < chain->count; level++) {
        trial.width = result->levels[level].width = chain->levels[level].width;
        trial.height = result->levels[level].height = chain->levels[level].height;
        result->levels[level].codes = level_error(runtime, trial);
    }
    free(trial.picks);
    return true;
}
