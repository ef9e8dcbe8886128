/* A blurred sky is smooth, so most regions of texels are gathered at a few nodes and interpolated.
 * The region's corners are gathered too, as a check. Where they disagree, as at the rim of a sun's
 * glow, every texel is gathered. */
#include "light/projection.h"
#include "light/sky_gather.h"
#include "material/profile.h"

/* The most that a corner may miss by, as a share of the region's darkest texel. */
#define TOLERANCE 0.005f

enum {
    REGION_SIDE = MOST_TILE_SIDE,
    NODES_A_SIDE = 6,
    NODES = NODES_A_SIDE * NODES_A_SIDE,
    CORNERS = 4
};

/* The roots of the sixth Chebyshev polynomial, from 0 to 1. The error of interpolating between them
 * is a ripple of even height that peaks at both ends, which is why the corners can tell it. */
static const float NODE_PLACES[NODES_A_SIDE] = {0.017037f, 0.146447f, 0.370590f,
                                                0.629410f, 0.853553f, 0.982963f};

typedef struct {
    SkyBlur blur;
    Cube *cube;
    bool interpolates;
    int region_side;                              /* of one task's texels */
    int tile_side;                                /* of the texels that are gathered together */
    float node_shares[REGION_SIDE][NODES_A_SIDE]; /* in each texel, along one axis */
} Filtering;

/* Lagrange's polynomial for a node, at a place from 0 to 1. */
static float node_share(int node, float place)
{
    float share = 1;
    for (int other = 0; other < NODES_A_SIDE; other++)
        if (other != node)
            share *= (place - NODE_PLACES[other]) / (NODE_PLACES[node] - NODE_PLACES[other]);
    return share;
}

static Vec3 mix_nodes(const float shares[NODES_A_SIDE], const Vec3 nodes[NODES_A_SIDE])
{
    Vec3 sum = vec3_all(0);
    for (int node = 0; node < NODES_A_SIDE; node++)
        sum = vec3_add(sum, vec3_scale(nodes[node], shares[node]));
    return sum;
}

/* `across` and `down` go from 0 at the region's first texel to 1 at its last. */
static Vec3 region_direction(int size, CubeTexel region, float across, float down)
{
    float x = (float)region.x + 0.5f + across * (REGION_SIDE - 1);
    float y = (float)region.y + 0.5f + down * (REGION_SIDE - 1);
    return vec3_normalize(
        cube_point(region.face, face_coordinate(x, size), face_coordinate(y, size)));
}

/* Fills the region from its nodes, and returns the least value of each channel. */
static Vec3 interpolate_region(const Filtering *filtering, CubeTexel region,
                               const Vec3 nodes[NODES])
{
    Vec3 columns[REGION_SIDE][NODES_A_SIDE], darkest = vec3_all(INFINITY);
    for (int x = 0; x < REGION_SIDE; x++)
        for (int row = 0; row < NODES_A_SIDE; row++)
            columns[x][row] = mix_nodes(filtering->node_shares[x], &nodes[row * NODES_A_SIDE]);
    for (int y = 0; y < REGION_SIDE; y++) {
        Vec3 *texels = cube_row(filtering->cube, region.face, region.y + y) + region.x;
        for (int x = 0; x < REGION_SIDE; x++) {
            Vec3 color = mix_nodes(filtering->node_shares[y], columns[x]);
            for (int c = 0; c < 3; c++)
                darkest.at[c] = color.at[c] < darkest.at[c] ? color.at[c] : darkest.at[c];
            texels[x] = color;
        }
    }
    return darkest;
}

/* Returns whether the region is smooth enough for what was written to stand. */
static bool try_interpolating(const Filtering *filtering, CubeTexel region)
{
    int size = filtering->cube->size;
    Vec3 directions[NODES + CORNERS], colors[NODES + CORNERS];
    for (int i = 0; i < NODES; i++)
        directions[i] = region_direction(size, region, NODE_PLACES[i % NODES_A_SIDE],
                                         NODE_PLACES[i / NODES_A_SIDE]);
    CubeTexel corners[CORNERS];
    for (int i = 0; i < CORNERS; i++) {
        corners[i] = (CubeTexel){region.face, region.x + i % 2 * (REGION_SIDE - 1),
                                 region.y + i / 2 * (REGION_SIDE - 1)};
        directions[NODES + i] = cube_texel_direction(size, region.face, corners[i].x, corners[i].y);
    }
    sky_gather(&filtering->blur, directions, NODES + CORNERS, colors);
    Vec3 darkest = interpolate_region(filtering, region, colors);
    for (int i = 0; i < CORNERS; i++) {
        Vec3 miss = vec3_sub(cube_row(filtering->cube, region.face, corners[i].y)[corners[i].x],
                             colors[NODES + i]);
        for (int c = 0; c < 3; c++)
            if (!(fabsf(miss.at[c]) <= TOLERANCE * darkest.at[c])) /* an overflow fails too */
                return false;
    }
    return true;
}

static void gather_tile(const Filtering *filtering, CubeTexel tile)
{
    int side = filtering->tile_side;
    Vec3 directions[MOST_TILE_TEXELS] = {0}, colors[MOST_TILE_TEXELS];
    for (int i = 0; i < side * side; i++)
        directions[i] = cube_texel_direction(filtering->cube->size, tile.face, tile.x + i % side,
                                             tile.y + i / side);
    sky_gather(&filtering->blur, directions, side * side, colors);
    for (int i = 0; i < side * side; i++)
        cube_row(filtering->cube, tile.face, tile.y + i / side)[tile.x + i % side] = colors[i];
}

static void filter_region(void *context, int index, int slot)
{
    (void)slot;
    const Filtering *filtering = context;
    int side = filtering->region_side, across = filtering->cube->size / side;
    CubeTexel region = {index / (across * across), index % across * side,
                        index / across % across * side};
    if (filtering->interpolates && try_interpolating(filtering, region))
        return;
    for (int y = 0; y < side; y += filtering->tile_side)
        for (int x = 0; x < side; x += filtering->tile_side)
            gather_tile(filtering, (CubeTexel){region.face, region.x + x, region.y + y});
}

/* In radians. In a wider region a highlight could lie between the nodes, or the crease where a sun
 * sets below the horizon could pass the corners by. GGX has the sharper peak and the deeper crease.
 */
static float widest_region(const SkyLobe *lobe)
{
    return lobe->model == MODEL_GGX ? fminf(2.5f * lobe->width, 0.25f)
                                    : fminf(4 * lobe->width, 0.5f);
}

/* A larger tile shares one walk down the tree among more texels, but needs more fine patches. */
static int tile_side_for(float lobe_width, int size)
{
    int side = MOST_TILE_SIDE / 2;
    bool is_narrower_than_lobe = 2.0f * (float)side / (float)size < fminf(lobe_width, 0.2f);
    return min_int(is_narrower_than_lobe ? MOST_TILE_SIDE : side, size);
}

bool prefilter(const Runtime *runtime, const SkyTree *tree, LobeModel model, float alpha2, int size,
               Cube *cube, Error *error)
{
    if (!cube_create(cube, size, error))
        return false;
    Filtering filtering = {.blur = sky_blur(runtime->simd, tree, model, alpha2), .cube = cube};
    filtering.interpolates =
        2.0f * REGION_SIDE / (float)size <= widest_region(&filtering.blur.lobe);
    filtering.tile_side = tile_side_for(filtering.blur.lobe.width, size);
    filtering.region_side = filtering.interpolates ? REGION_SIDE : filtering.tile_side;
    for (int texel = 0; texel < REGION_SIDE; texel++)
        for (int node = 0; node < NODES_A_SIDE; node++)
            filtering.node_shares[texel][node] = node_share(node, (float)texel / (REGION_SIDE - 1));
    int across = size / filtering.region_side;
    pool_run(runtime->pool, CUBE_FACES * across * across, filter_region, &filtering);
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
