#include "author/layering.h"

#include "author/authoring_kernels.h"
#include "image/tiling.h"
#include "material/surface_kernels.h"

static const Rows *map_or_default(Surface *surface, const Authored *authored, Role role)
{
    static const float straight_up[] = {0, 0, 1};
    if (authored->maps[role])
        return authored->maps[role];
    const float *value = role == ROLE_NORMAL ? straight_up : ROLES[role].absent;
    return rows_of_constant(&surface->arena, 1, 1, value, ROLES[role].planes);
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

/* After a change of colour, the source's base colour and metallic map no longer describe it. */
static void drop_metallic_source(Authored *authored)
{
    authored->maps[ROLE_METALLIC] = NULL;
    authored->source_basecolor = NULL;
}

/* Splits `lobes` into the normal map, if the result is to have one, and the roughness. */
static bool set_lobes(Surface *surface, Authored *authored, const Rows *lobes, bool has_normals,
                      Error *error)
{
    if (has_normals) {
        authored->maps[ROLE_NORMAL] = rows_some_planes(&surface->arena, lobes, 0, 3);
        if (!surface_check(surface, authored->maps[ROLE_NORMAL], error))
            return false;
    }
    authored->maps[ROLE_GLOSS] = rows_some_planes(&surface->arena, lobes, 3, 1);
    return surface_check(surface, authored->maps[ROLE_GLOSS], error);
}

static bool cover_lobes(Authored *stack, Surface *surface, const Authored *above, const Rows *mask,
                        LobeModel model, Error *error)
{
    const Rows *parts[] = {mask,
                           stack->maps[ROLE_SPECULAR],
                           map_or_default(surface, stack, ROLE_NORMAL),
                           stack->maps[ROLE_GLOSS],
                           above->maps[ROLE_SPECULAR],
                           map_or_default(surface, above, ROLE_NORMAL),
                           above->maps[ROLE_GLOSS]};
    const Rows *lobes =
        rows_combined(surface, parts, COUNT_OF(parts), 4,
                      SELECT_KERNEL(surface->runtime->simd, blend_lobes), &model, sizeof model);
    bool has_normals = stack->maps[ROLE_NORMAL] || above->maps[ROLE_NORMAL];
    return set_lobes(surface, stack, lobes, has_normals, error);
}

/* For a role whose values can simply be mixed. */
static bool cover_role(Authored *stack, Surface *surface, const Authored *above, const Rows *mask,
                       Role role, Error *error)
{
    if (!stack->maps[role] && !above->maps[role])
        return true;
    int planes = ROLES[role].planes;
    const Rows *parts[] = {mask, map_or_default(surface, stack, role),
                           map_or_default(surface, above, role)};
    stack->maps[role] =
        rows_combined(surface, parts, COUNT_OF(parts), planes,
                      SELECT_KERNEL(surface->runtime->simd, mix_planes), &planes, sizeof planes);
    return surface_check(surface, stack->maps[role], error);
}

bool authored_cover(Authored *stack, Surface *surface, const Map *mask_map, LobeModel model,
                    Error *error)
{
    Authored above;
    if (!authored_from_surface(surface, stack->green, &above, error))
        return false;
    const Rows *mask = multiplied(surface, surface_map(surface, mask_map, 1, TRANSFER_NONE),
                                  map_or_default(surface, &above, ROLE_OPACITY), 1);
    above.maps[ROLE_OPACITY] = NULL; /* it is part of the mask now */
    drop_metallic_source(stack);

    /* The lobes come first, because they are weighted by the specular colours before mixing. */
    if (!cover_lobes(stack, surface, &above, mask, model, error))
        return false;
    for (int role = 0; role < ROLE_MASK; role++) {
        if (role == ROLE_NORMAL || role == ROLE_GLOSS || role == ROLE_METALLIC)
            continue;
        if (!cover_role(stack, surface, &above, mask, (Role)role, error))
            return false;
    }
    return true;
}

static const Rows *tiled(Surface *surface, const Rows *rows, DetailOptions options)
{
    return rows_tiled(&surface->arena, rows, options.width, options.height, options.tiles);
}

bool authored_add_detail(Authored *stack, Surface *surface, DetailOptions options, LobeModel model,
                         Error *error)
{
    const Material *detail = surface->material;
    /* More gloss is less roughness. */
    float strength = detail->gloss.unit == UNIT_ROUGHNESS ? options.strength : -options.strength;
    const Rows *normals = surface_normals(surface, stack->green);
    const Rows *roughness_change =
        scaled(surface, surface_role(surface, ROLE_GLOSS), strength, -0.5f * strength);
    const Rows *parts[] = {map_or_default(surface, stack, ROLE_NORMAL), stack->maps[ROLE_GLOSS],
                           tiled(surface, normals, options),
                           tiled(surface, roughness_change, options)};
    const Rows *lobes =
        rows_combined(surface, parts, COUNT_OF(parts), 4,
                      SELECT_KERNEL(surface->runtime->simd, add_detail), &model, sizeof model);
    bool has_normals = stack->maps[ROLE_NORMAL] || material_has(detail, ROLE_NORMAL);
    return set_lobes(surface, stack, lobes, has_normals, error);
}

/* One factor for all three linear channels keeps the hue. */
bool authored_bake_cavity(Authored *stack, Surface *surface, const Cavity *cavity, Error *error)
{
    Role role = cavity->into_specular ? ROLE_SPECULAR : ROLE_ALBEDO;
    const Rows *factor = scaled(surface, surface_map(surface, &cavity->map, 1, TRANSFER_NONE),
                                cavity->weight, 1 - cavity->weight);
    stack->maps[role] = multiplied(surface, factor, stack->maps[role], 3);
    drop_metallic_source(stack);
    return surface_check(surface, stack->maps[role], error);
}
