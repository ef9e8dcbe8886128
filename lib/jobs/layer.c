#include "jobs/layer.h"

#include "jobs/export.h"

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

/* Maps of other sizes are stretched over the same square, which suits them only if their shape is
 * the same. */
static bool find_size(Stacking *stacking, Error *error)
{
    const Layering *layering = stacking->layering;
    const char *first = NULL;
    for (int i = 0; i < layering->count * (ROLE_COUNT + 1) + 1; i++) {
        int layer = i / (ROLE_COUNT + 1), role = i % (ROLE_COUNT + 1);
        const Map *map = layer == layering->count ? &layering->cavity.map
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
    LobeModel model = stacking->settings->profile.model;
    Authored stack;
    bool has_specular = layering->cavity.into_specular;
    bool ok = find_size(stacking, error) &&
              authored_from_surface(base, base->material->green, &stack, error);
    for (int i = 0; ok && i < layering->count; i++) {
        has_specular |= material_has(&layering->layers[i].material, ROLE_SPECULAR);
        ok = i == 0 || authored_cover(&stack, &stacking->surfaces[i], &layering->layers[i].mask,
                                      model, error);
    }
    to.workflow = to.workflow >= 0 ? to.workflow
                  : has_specular   ? WORKFLOW_SPECULAR_GLOSS
                                   : WORKFLOW_METAL_ROUGHNESS;
    to.width = stacking->width;
    to.height = stacking->height;
    DetailOptions detail = {layering->detail_tiles, layering->detail_strength, to.width, to.height};
    return ok &&
           (!layering_has_detail(layering) ||
            authored_add_detail(&stack, extras, detail, model, error)) &&
           (!map_is_given(&layering->cavity.map) ||
            authored_bake_cavity(&stack, extras, &layering->cavity, error)) &&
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
    const Map *mask =
        index < layering->count ? &layering->layers[index].mask : &layering->cavity.map;
    Job *job = stacking->job;
    Sources sources = {0};
    sources_add_roles(&sources, material, ROLE_BIT(ROLE_COUNT) - 1);
    sources_add(&sources, mask);
    notes_append(&job->notes, &material->notes);
    stacking->surfaces[index] = (Surface){.runtime = stacking->runtime,
                                          .material = material,
                                          .sources = &sources,
                                          .notes = &job->notes};
    bool ok = material_check(material, error) && job_protect_material(job, material, error) &&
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
