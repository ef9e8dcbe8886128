#include "light/prefilter.h"

#include "base/os.h"

/* Patches of a quarter of a degree are finer than any lobe that a level blurs by. */
enum { MOST_LEAVES_A_SIDE = 512 };

typedef struct {
    const Cube *sky;
    SkyTree *tree;
    int level;
} Building;

static float total_of(Vec3 energy)
{
    return energy.x + energy.y + energy.z;
}

static Patch merged(Patch a, Patch b)
{
    Patch both = {.energy = vec3_add(a.energy, b.energy),
                  .solid_angle = a.solid_angle + b.solid_angle};
    both.area_mean = vec3_mix(a.area_mean, b.area_mean, b.solid_angle / both.solid_angle);
    float light = total_of(both.energy);
    both.light_mean = light > 0 ? vec3_mix(a.light_mean, b.light_mean, total_of(b.energy) / light)
                                : both.area_mean;
    return both;
}

/* By the worst channel, since all three are weighted at one place. What is uneven within a quarter
 * lies closer together, and counts half. */
static float unevenness_of(const Patch *whole, const Patch *const quarters[4])
{
    Vec3 uneven = vec3_all(0);
    for (int i = 0; i < 4; i++) {
        const Patch *quarter = quarters[i];
        float share = quarter->solid_angle / whole->solid_angle;
        for (int c = 0; c < 3; c++)
            uneven.at[c] += fabsf(quarter->energy.at[c] - share * whole->energy.at[c]) +
                            0.5f * quarter->unevenness * quarter->energy.at[c];
    }
    float worst = 0;
    for (int c = 0; c < 3; c++)
        if (uneven.at[c] > worst * whole->energy.at[c])
            worst = uneven.at[c] / whole->energy.at[c];
    return worst;
}

static Patch leaf_at(const Cube *sky, int span, int face, int x, int y)
{
    Patch leaf = {0};
    for (int row = y * span; row < (y + 1) * span; row++) {
        for (int column = x * span; column < (x + 1) * span; column++) {
            Vec3 direction = cube_texel_direction(sky->size, face, column, row);
            float solid_angle = cube_texel_solid_angle(sky->size, column, row);
            Patch texel = {vec3_scale(cube_row(sky, face, row)[column], solid_angle), direction,
                           direction, solid_angle, 0};
            leaf = leaf.solid_angle > 0 ? merged(leaf, texel) : texel;
        }
    }
    return leaf;
}

static void build_row(void *context, int index, int slot)
{
    (void)slot;
    const Building *building = context;
    int level = building->level, side = 1 << level;
    Patch *row = building->tree->levels[level] + (size_t)index * (size_t)side;
    for (int x = 0; x < side; x++) {
        if (level == building->tree->depth - 1) {
            row[x] =
                leaf_at(building->sky, building->sky->size / side, index / side, x, index % side);
            continue;
        }
        const Patch *upper = building->tree->levels[level + 1] + (size_t)index * 4 * (size_t)side +
                             2 * x,
                    *lower = upper + 2 * side;
        row[x] = merged(merged(upper[0], upper[1]), merged(lower[0], lower[1]));
        row[x].unevenness =
            unevenness_of(&row[x], (const Patch *[]){upper, upper + 1, lower, lower + 1});
    }
}

bool sky_tree_build(const Runtime *runtime, const Cube *sky, SkyTree *tree, Error *error)
{
    *tree = (SkyTree){.depth = full_level_count(min_int(sky->size, MOST_LEAVES_A_SIDE), 1)};
    for (int level = tree->depth - 1; level >= 0; level--) {
        tree->levels[level] = os_alloc_pixels(((size_t)CUBE_FACES << 2 * level) * sizeof(Patch));
        if (!tree->levels[level])
            return FAIL_MEMORY(error);
        pool_run(runtime->pool, CUBE_FACES << level, build_row, &(Building){sky, tree, level});
    }
    for (int face = 0; tree->levels[0] && face < CUBE_FACES; face++)
        tree->mean_radiance += total_of(tree->levels[0][face].energy) / (4 * (float)PI);
    return true;
}

void sky_tree_free(SkyTree *tree)
{
    for (int level = 0; level < MOST_LEVELS; level++)
        os_free_pixels(tree->levels[level]);
    *tree = (SkyTree){0};
}
