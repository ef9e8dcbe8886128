#include "cook/layer.h"

#include "cook/export.h"
#include "image/tiling.h"
#include "material/authoring_kernels.h"
#include "material/surface_kernels.h"

/* A surface for each layer, then one for the detail and the cavity map. Each is opened inside the
 * one before, so that all their maps are there at the end. */
typedef struct {
    const Runtime *runtime;
    const Settings *settings;
    const Layering *layering;
    Job *job;
    Surface surfaces[MOST_LAYERS + 1];
    int opened;
    int width, height;
} Stacking;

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

/* A layer's own opacity thins its mask, and where it covers, the result is opaque. */
static bool cover(const Stacking *stacking, Surface *surface, const Map *mask_map, Authored *stack,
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
    const Rows *lobes =
        rows_combined(surface, parts, COUNT_OF(parts), 4, SELECT_KERNEL(simd, blend_lobes),
                      &stacking->settings->profile.model, sizeof(LobeModel));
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

static bool add_tiled_detail(const Stacking *stacking, Surface *surface, Authored *stack,
                             Error *error)
{
    const Layering *layering = stacking->layering;
    const Material *detail = surface->material;
    float strength = detail->gloss.unit == UNIT_ROUGHNESS ? layering->detail_strength
                                                          : -layering->detail_strength;
    const Rows *fine[] = {
        surface_normals(surface, stack->green),
        scaled(surface, surface_role(surface, ROLE_GLOSS), strength, -0.5f * strength)};
    for (int i = 0; i < 2; i++)
        fine[i] = rows_tiled(&surface->arena, fine[i], stacking->width, stacking->height,
                             layering->detail_tiles);
    const Rows *parts[] = {map_or_absent(surface, stack, ROLE_NORMAL), stack->maps[ROLE_GLOSS],
                           fine[0], fine[1]};
    const Rows *lobes = rows_combined(surface, parts, COUNT_OF(parts), 4,
                                      SELECT_KERNEL(surface->runtime->simd, add_detail),
                                      &stacking->settings->profile.model, sizeof(LobeModel));
    bool ok = set_lobes(surface, stack, lobes,
                        stack->maps[ROLE_NORMAL] || material_has(detail, ROLE_NORMAL));
    return surface_check(surface, ok ? stack : NULL, error);
}

/* One factor for all three linear channels keeps the hue. */
static bool bake_cavity(const Layering *layering, Surface *surface, Authored *stack, Error *error)
{
    Role role = layering->cavity_into_specular ? ROLE_SPECULAR : ROLE_ALBEDO;
    const Rows *open = scaled(surface, surface_map(surface, &layering->cavity, 1, TRANSFER_NONE),
                              layering->cavity_weight, 1 - layering->cavity_weight);
    stack->maps[role] = multiplied(surface, open, stack->maps[role], 3);
    stack->maps[ROLE_METALLIC] = stack->base = NULL;
    return surface_check(surface, stack->maps[role], error);
}

/* Maps of other sizes are stretched over the same square, which suits them only if their shape is
 * the same. */
static bool find_size(Stacking *stacking, Error *error)
{
    const Layering *layering = stacking->layering;
    const char *first = NULL;
    for (int i = 0; i < layering->count * (ROLE_COUNT + 1) + 1; i++) {
        int layer = i / (ROLE_COUNT + 1), role = i % (ROLE_COUNT + 1);
        const Map *map = layer == layering->count ? &layering->cavity
                         : role == ROLE_COUNT     ? &layering->layers[layer].mask
                                                  : &layering->layers[layer].material.maps[role];
        const Image *image = map->path ? surface_image(&stacking->surfaces[layer], map) : NULL;
        if (!image || max_int(image->width, image->height) <= BLOCK_SIDE)
            continue;
        if (first && image->width * stacking->height != image->height * stacking->width)
            return FAIL(error,
                        "%s: at %dx%d it has another shape than %s, which is as %d to %d; resize "
                        "one of them",
                        map->path, image->width, image->height, first, stacking->width,
                        stacking->height);
        first = first ? first : map->path;
        stacking->width = max_int(stacking->width, image->width);
        stacking->height = max_int(stacking->height, image->height);
    }
    if (!first)
        surface_size(&stacking->surfaces[layering->count], &stacking->width, &stacking->height);
    stacking->width = max_int(stacking->width, 1);
    stacking->height = max_int(stacking->height, 1);
    return true;
}

static bool stack_up(Stacking *stacking, Error *error)
{
    const Layering *layering = stacking->layering;
    Surface *base = stacking->surfaces, *extras = &stacking->surfaces[layering->count];
    Destination to = layering->to;
    Authored stack;
    bool has_specular = layering->cavity_into_specular;
    bool ok = find_size(stacking, error) &&
              authored_from_surface(base, base->material->green, &stack, error);
    for (int i = 0; ok && i < layering->count; i++) {
        has_specular |= material_has(&layering->layers[i].material, ROLE_SPECULAR);
        ok = i == 0 ||
             cover(stacking, &stacking->surfaces[i], &layering->layers[i].mask, &stack, error);
    }
    to.workflow = to.workflow >= 0 ? to.workflow
                  : has_specular   ? WORKFLOW_SPECULAR_GLOSS
                                   : WORKFLOW_METAL_ROUGHNESS;
    to.width = stacking->width;
    to.height = stacking->height;
    bool has_detail =
        material_has(extras->material, ROLE_NORMAL) || material_has(extras->material, ROLE_GLOSS);
    return ok && (!has_detail || add_tiled_detail(stacking, extras, &stack, error)) &&
           (!map_is_given(&layering->cavity) || bake_cavity(layering, extras, &stack, error)) &&
           job_stage_authored(stacking->job, base, stacking->settings, &stack, to, error);
}

static bool open_next(void *context, Error *error)
{
    Stacking *stacking = context;
    const Layering *layering = stacking->layering;
    int index = stacking->opened++;
    if (index > layering->count)
        return stack_up(stacking, error);
    const Material *material =
        index < layering->count ? &layering->layers[index].material : &layering->detail;
    const Map *mask = index < layering->count ? &layering->layers[index].mask : &layering->cavity;
    Job *job = stacking->job;
    Sources sources = {0};
    sources_add_roles(&sources, material, ROLE_BIT(ROLE_COUNT) - 1);
    sources_add(&sources, mask);
    notes_append(&job->notes, &material->notes);
    stacking->surfaces[index] = (Surface){.runtime = stacking->runtime,
                                          .material = material,
                                          .sources = &sources,
                                          .notes = &job->notes};
    bool ok = (!material->problem || FAIL(error, "%s", material->problem)) &&
              job_protect_material(job, material, error) &&
              outputs_protect(&job->outputs, mask->path, error) &&
              sources_use(stacking->runtime, &sources, open_next, stacking, &job->notes, error);
    arena_free(&stacking->surfaces[index].arena);
    stacking->surfaces[index].sources = NULL;
    return ok;
}

bool layer_materials(const Runtime *runtime, const Settings *settings, const Layering *layering,
                     Job *job, Error *error)
{
    Stacking stacking = {
        .runtime = runtime, .settings = settings, .layering = layering, .job = job};
    return open_next(&stacking, error) && outputs_commit(&job->outputs, error);
}
