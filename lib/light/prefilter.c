#include "light/prefilter_kernels.h"

#include "light/projection.h"
#include "material/profile.h"

/* A patch may be this share of the distance over which the lobe changes. The error goes with its
 * square, and so does the speed. */
#define FINENESS 0.2f

/* Blinn-Phong is a bell, and this many deviations out it is below 1e-9 of its peak. */
#define BELL_REACH 6.5f

enum { BATCH = 256 };

typedef struct {
    const SkyTree *tree;
    PatchGatherer *gather;
    LobeModel model;
    float alpha2;
    float width; /* of the lobe in light directions, in radians */
    Cube *cube;
    int tile_side;
} Filtering;

/* One tile's walk down the tree. Distances are chords of the unit sphere. */
typedef struct {
    const Filtering *filtering;
    Vec3 centre;
    float radius;
    const Patch *batch[BATCH];
    int count;
    Tile tile;
} Walk;

/* The largest patch that will do at a distance from the tile, or a negative size for none. */
static float allowed_size(const Filtering *filtering, float distance)
{
    const float horizon = 1.41422f;
    float width = filtering->width;
    if (distance > horizon)
        return -1;
    if (filtering->model == MODEL_GGX) /* its tail falls as a power, ever more slowly */
        return FINENESS * fminf(sqrtf(width * width + distance * distance), 1);
    return distance > BELL_REACH * width
               ? -1
               : FINENESS * fminf(distance > 4 * width ? 4 * width : 2 * width, 1);
}

static void flush(Walk *walk)
{
    walk->filtering->gather(walk->batch, walk->count, &walk->tile);
    walk->count = 0;
}

/* `row` counts on through the faces. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as the tree
static void visit(Walk *walk, int level, int x, int row)
{
    const SkyTree *tree = walk->filtering->tree;
    const Patch *patch = &tree->levels[level][((size_t)row << level) + (size_t)x];
    float size = sqrtf(patch->solid_angle);
    float gap = vec3_length(vec3_sub(patch->area_mean, walk->centre)) - walk->radius - size;
    float allowed = allowed_size(walk->filtering, gap > 0 ? gap : 0);
    if (allowed < 0)
        return;
    /* What is much brighter than the rest of the sky weighs more in the error too. */
    float light = patch->energy.x + patch->energy.y + patch->energy.z,
          usual = tree->mean_radiance * patch->solid_angle;
    allowed *= light > 32 * usual ? 0.25f : light > 4 * usual ? 0.5f : 1;
    if (size > allowed && level + 1 < tree->depth) {
        for (int i = 0; i < 4; i++)
            visit(walk, level + 1, 2 * x + i % 2, 2 * row + i / 2);
        return;
    }
    walk->batch[walk->count++] = patch;
    if (walk->count == BATCH)
        flush(walk);
}

static void filter_tile(void *context, int index, int slot)
{
    (void)slot;
    const Filtering *filtering = context;
    int size = filtering->cube->size, side = filtering->tile_side, across = size / side;
    int face = index / (across * across), left = index % across * side,
        top = index / across % across * side;
    Walk walk = {
        .filtering = filtering,
        .tile = {.model = filtering->model, .alpha2 = filtering->alpha2, .count = side * side}};
    walk.centre = cube_texel_direction(across, face, left / side, top / side);
    for (int i = 0; i < side * side; i++) {
        Vec3 normal = cube_texel_direction(size, face, left + i % side, top + i / side);
        walk.radius = fmaxf(walk.radius, vec3_length(vec3_sub(normal, walk.centre)));
        for (int c = 0; c < 3; c++)
            walk.tile.normal[c][i] = normal.at[c];
    }
    for (int root = 0; root < CUBE_FACES; root++)
        visit(&walk, 0, 0, root);
    flush(&walk);
    for (int i = 0; i < side * side; i++)
        for (int c = 0; c < 3; c++)
            cube_row(filtering->cube, face, top + i / side)[left + i % side].at[c] =
                walk.tile.sum[c][i] / walk.tile.sum[3][i];
}

float lobe_width(LobeModel model, float alpha2)
{
    return model == MODEL_GGX ? 2 * sqrtf(alpha2) : 2 / sqrtf(alpha2_to_power(alpha2) + 1e-3f);
}

bool prefilter(const Runtime *runtime, const SkyTree *tree, LobeModel model, float alpha2, int size,
               Cube *cube, Error *error)
{
    /* A lobe much narrower than the finest patches would fall between them. */
    float finest = 2.0f / (float)(1 << (tree->depth - 1));
    alpha2 = fmaxf(alpha2, fminf(finest * finest / 16, 1));
    Filtering filtering = {tree,
                           SELECT_KERNEL(runtime->simd, gather_patches),
                           model,
                           alpha2,
                           lobe_width(model, alpha2),
                           cube,
                           min_int(size, 4)};
    /* A tile about as wide as the lobe shares the walk without refining much more than one texel
     * would. */
    while (filtering.tile_side < min_int(size, MOST_TILE_SIDE) &&
           2.0f * (float)filtering.tile_side / (float)size < fminf(filtering.width, 0.2f))
        filtering.tile_side *= 2;
    if (!cube_create(cube, size, error))
        return false;
    int across = size / filtering.tile_side;
    pool_run(runtime->pool, CUBE_FACES * across * across, filter_tile, &filtering);
    return true;
}

bool prefilter_or_resize(const Runtime *runtime, const Cube *sky, const SkyTree *tree,
                         LobeModel model, float alpha2, int size, Cube *cube, Error *error)
{
    return lobe_width(model, alpha2) < 0.5f / (float)sky->size
               ? cube_resize(runtime, sky, size, cube, error)
               : prefilter(runtime, tree, model, alpha2, size, cube, error);
}

float level_alpha2(const Profile *profile, int level, int levels)
{
    return environment_alpha2(profile->model, profile->gloss.range,
                              curve_position(profile->environment.curve, level, levels));
}

bool prefilter_chain(const Runtime *runtime, const Cube *sky, const SkyTree *tree,
                     const Profile *profile, int size, int levels, CubeChain *chain, Error *error)
{
    bool ok = true;
    for (int level = 0; ok && level < levels; level++) {
        float alpha2 = level_alpha2(profile, level, levels);
        ok = prefilter_or_resize(runtime, sky, tree, profile->model, alpha2,
                                 level_size(size, level), &chain->levels[chain->count++], error);
    }
    return ok;
}

void cube_chain_free(CubeChain *chain)
{
    for (int level = 0; level < chain->count; level++)
        cube_free(&chain->levels[level]);
    chain->count = 0;
}
