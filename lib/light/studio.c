#include "light/studio.h"

static const struct {
    Vec3 toward;
    float half_width, half_height; /* as tangents */
    float radiance;
    bool has_bars; /* a window's, which show how sharp a reflection is */
} PANELS[] = {
    {{{-0.62f, 0.58f, -0.53f}}, 0.36f, 0.30f, 6.0f, true},
    {{{0.92f, 0.18f, -0.12f}}, 0.11f, 0.50f, 2.5f, false},
    {{{0.25f, 0.90f, 0.45f}}, 0.55f, 0.14f, 1.6f, false},
};

/* From 0 to 1 as `inside`, a distance, passes zero. */
static float soft_edge(float inside, float softness)
{
    return saturate(0.5f + inside / softness);
}

static float radiance_toward(Vec3 direction, float softness)
{
    float height = direction.y, wall = 0.62f - 0.42f * height, floor_light = 0.10f - 0.34f * height;
    float radiance =
        floor_light + (wall - floor_light) * soft_edge(height + 0.05f, 0.10f + softness);
    for (int i = 0; i < COUNT_OF(PANELS); i++) {
        Vec3 toward = vec3_normalize(PANELS[i].toward),
             right = vec3_normalize(vec3_cross(vec3(0, 1, 0), toward));
        float ahead = vec3_dot(direction, toward);
        if (ahead < 0.3f)
            continue;
        float x = fabsf(vec3_dot(direction, right)) / ahead,
              y = fabsf(vec3_dot(direction, vec3_cross(toward, right))) / ahead;
        float inside = fminf(PANELS[i].half_width - x, PANELS[i].half_height - y);
        if (PANELS[i].has_bars)
            inside = fminf(inside, fminf(x, y) - 0.025f);
        radiance += PANELS[i].radiance * soft_edge(inside, softness);
    }
    return radiance;
}

static void draw_row(void *context, int index, int slot)
{
    (void)slot;
    const Cube *cube = context;
    int face = index / cube->size, y = index % cube->size;
    for (int x = 0; x < cube->size; x++)
        cube_row(cube, face, y)[x] = vec3_all(radiance_toward(
            cube_texel_direction(cube->size, face, x, y), 2.5f / (float)cube->size));
}

bool studio_build(const Runtime *runtime, int size, Cube *cube, Error *error)
{
    if (!cube_create(cube, size, error))
        return false;
    pool_run(runtime->pool, CUBE_FACES * size, draw_row, cube);
    return true;
}
