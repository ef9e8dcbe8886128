#include "author/layering.h"

#include "author/authoring_kernels.h"
#include "image/tiling.h"
#include "material/surface_kernels.h"

static const Rows *map_or_absent(Surface *surface, const Authored *authored, Role role)
{
    static const float straight_up[] = {0, 0, 1};
    return authored->maps[role]
               ? authored->maps[role]
               : rows_of_constant(&surface->arena, 1, 1,
                                  role == ROLE_NORMAL ? straight_up : ROLES[role].absent,
                                  ROLES[role].planes);
}

static const Rows *scaled(Surface *surface, const Rows *plane, float factor, float offset)
{
    return rows_apply(&surface->arena, plane, 1,
                      SELECT_KERNEL(surface->runtime->simd, scale_planes),
                      &(Scaling){1, {factor}, offset}, sizeof(Scaling));
}

static const Rows *multiplied(Surface *surface, const Rows *factor, const Rows *rows, int planes)
{
    return rows_combined(surface, (const Rows *[]){factor, rows}, 2, planes,
                         SELECT_KERNEL(surface->runtime->simd, multiply_planes), &planes,
                         sizeof planes);
}

static bool set_lobes(Surface *surface, Authored *authored, const Rows *lobes, bool has_normals)
{
    authored->maps[ROLE_NORMAL] =
        has_normals ? rows_some_planes(&surface->arena, lobes, 0, 3) : NULL;
    authored->maps[ROLE_GLOSS] = rows_some_planes(&surface->arena, lobes, 3, 1);
    return authored->maps[ROLE_GLOSS] && (authored->maps[ROLE_NORMAL] || !has_normals);
}

bool authored_cover(Authored *stack, Surface *surface, const Map *mask_map, LobeModel model,
                    Error *error)
{
    Simd simd = surface->runtime->simd;
    Authored above;
    if (!authored_from_surface(surface, stack->green, &above, error))
        return false;
    const Rows *mask = multiplied(surface, surface_map(surface, mask_map, 1, TRANSFER_NONE),
                                  map_or_absent(surface, &above, ROLE_OPACITY), 1);
    const Rows *parts[] = {mask,
                           stack->maps[ROLE_SPECULAR],
                           map_or_absent(surface, stack, ROLE_NORMAL),
                           stack->maps[ROLE_GLOSS],
                           above.maps[ROLE_SPECULAR],
                           map_or_absent(surface, &above, ROLE_NORMAL),
                           above.maps[ROLE_GLOSS]};
    const Rows *lobes = rows_combined(surface, parts, COUNT_OF(parts), 4,
                                      SELECT_KERNEL(simd, blend_lobes), &model, sizeof model);
    bool ok = set_lobes(surface, stack, lobes, stack->maps[ROLE_NORMAL] || above.maps[ROLE_NORMAL]);
    above.maps[ROLE_OPACITY] = stack->maps[ROLE_METALLIC] = stack->base = NULL;
    for (int role = 0; ok && role < ROLE_MASK; role++) {
        if (role == ROLE_NORMAL || role == ROLE_GLOSS || role == ROLE_METALLIC ||
            !(stack->maps[role] || above.maps[role]))
            continue;
        const Rows *both[] = {mask, map_or_absent(surface, stack, (Role)role),
                              map_or_absent(surface, &above, (Role)role)};
        ok = (stack->maps[role] =
                  rows_combined(surface, both, 3, ROLES[role].planes,
                                SELECT_KERNEL(simd, mix_planes), &ROLES[role].planes, sizeof(int)));
    }
    return surface_check(surface, ok ? stack : NULL, error);
}

bool authored_add_detail(Authored *stack, Surface *surface, DetailOptions options, LobeModel model,
                         Error *error)
{
    const Material *detail = surface->material;
    float strength = detail->gloss.unit == UNIT_ROUGHNESS ? options.strength : -options.strength;
    const Rows *fine[] = {
        surface_normals(surface, stack->green),
        scaled(surface, surface_role(surface, ROLE_GLOSS), strength, -0.5f * strength)};
    for (int i = 0; i < 2; i++)
        fine[i] =
            rows_tiled(&surface->arena, fine[i], options.width, options.height, options.tiles);
    const Rows *parts[] = {map_or_absent(surface, stack, ROLE_NORMAL), stack->maps[ROLE_GLOSS],
                           fine[0], fine[1]};
    const Rows *lobes =
        rows_combined(surface, parts, COUNT_OF(parts), 4,
                      SELECT_KERNEL(surface->runtime->simd, add_detail), &model, sizeof model);
    bool ok = set_lobes(surface, stack, lobes,
                        stack->maps[ROLE_NORMAL] || material_has(detail, ROLE_NORMAL));
    return surface_check(surface, ok ? stack : NULL, error);
}

/* One factor for all three linear channels keeps the hue. */
bool authored_bake_cavity(Authored *stack, Surface *surface, const Cavity *cavity, Error *error)
{
    Role role = cavity->into_specular ? ROLE_SPECULAR : ROLE_ALBEDO;
    const Rows *open = scaled(surface, surface_map(surface, &cavity->map, 1, TRANSFER_NONE),
                              cavity->weight, 1 - cavity->weight);
    stack->maps[role] = multiplied(surface, open, stack->maps[role], 3);
    stack->maps[ROLE_METALLIC] = stack->base = NULL;
    return surface_check(surface, stack->maps[role], error);
}
