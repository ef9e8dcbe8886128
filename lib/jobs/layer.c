#include "jobs/layer.h"

#include "jobs/export.h"

/* `surfaces` has one for each layer, then one for the detail and cavity maps together. */
typedef struct {
    const Runtime *runtime;
    const Settings *settings;
    const Layering *layering;
    Job *job;
    Surface surfaces[MOST_LAYERS + 1];
    int opened;
    int width, height;     /* of the result */
    const char *first_map; /* the map that set the result's shape, or NULL */
} LayerJob;

/* Enlarges the result to hold this map. Maps of different sizes are stretched to fit, so they must
 * have one shape. A map of a block or less is taken for a constant, and may have any. */
static bool grow_to_map(LayerJob *work, Surface *surface, const Map *map, Error *error)
{
    const Image *image = map->path ? surface_image(surface, map) : NULL;
    if (!image || max_int(image->width, image->height) <= BLOCK_SIDE)
        return true;
    if (!work->first_map)
        work->first_map = map->path;
    else if (image->width * work->height != image->height * work->width)
        return FAIL(error,
                    "%s: at %dx%d it has another shape than %s, which is as %d to %d; resize "
                    "one of them",
                    map->path, image->width, image->height, work->first_map, work->width,
                    work->height);
    work->width = max_int(work->width, image->width);
    work->height = max_int(work->height, image->height);
    return true;
}

static bool choose_size(LayerJob *work, Error *error)
{
    const Layering *layering = work->layering;
    for (int i = 0; i < layering->count; i++) {
        const Layer *layer = &layering->layers[i];
        for (int role = 0; role < ROLE_COUNT; role++)
            if (!grow_to_map(work, &work->surfaces[i], &layer->material.maps[role], error))
                return false;
        if (!grow_to_map(work, &work->surfaces[i], &layer->mask, error))
            return false;
    }
    Surface *extras = &work->surfaces[layering->count];
    if (!grow_to_map(work, extras, &layering->cavity.map, error))
        return false;
    /* Detail maps are tiled, so they set the size only if nothing else does. */
    if (!work->first_map)
        surface_size(extras, &work->width, &work->height);
    work->width = max_int(work->width, 1);
    work->height = max_int(work->height, 1);
    return true;
}

/* Without --to, the result is metal-roughness unless an input needs a specular map. */
static int choose_workflow(const Layering *layering)
{
    if (layering->to.workflow >= 0)
        return layering->to.workflow;
    if (layering->cavity.into_specular)
        return WORKFLOW_SPECULAR_GLOSS;
    for (int i = 0; i < layering->count; i++)
        if (material_has(&layering->layers[i].material, ROLE_SPECULAR))
            return WORKFLOW_SPECULAR_GLOSS;
    return WORKFLOW_METAL_ROUGHNESS;
}

static bool combine_and_stage(LayerJob *work, Error *error)
{
    const Layering *layering = work->layering;
    Surface *base = work->surfaces, *extras = &work->surfaces[layering->count];
    LobeModel model = work->settings->profile.model;
    if (!choose_size(work, error))
        return false;

    Authored stack;
    if (!authored_from_surface(base, base->material->green, &stack, error))
        return false;
    for (int i = 1; i < layering->count; i++)
        if (!authored_cover(&stack, &work->surfaces[i], &layering->layers[i].mask, model, error))
            return false;
    DetailOptions detail = {layering->detail_tiles, layering->detail_strength, work->width,
                            work->height};
    if (layering_has_detail(layering) && !authored_add_detail(&stack, extras, detail, model, error))
        return false;
    if (map_is_given(&layering->cavity.map) &&
        !authored_bake_cavity(&stack, extras, &layering->cavity, error))
        return false;

    Destination to = {layering->to.folder, choose_workflow(layering), work->width, work->height};
    return job_stage_authored(work->job, base, work->settings, &stack, to, error);
}

/* Decoded maps live only until sources_use returns. So each call opens one surface and calls itself
 * from inside sources_use, and the innermost call, which has them all, combines them. */
static bool open_next_surface(void *context, Error *error)
{
    LayerJob *work = context;
    const Layering *layering = work->layering;
    int index = work->opened++;
    if (index > layering->count)
        return combine_and_stage(work, error);
    const Material *material =
        index < layering->count ? &layering->layers[index].material : &layering->detail;
    const Map *mask =
        index < layering->count ? &layering->layers[index].mask : &layering->cavity.map;
    Job *job = work->job;
    notes_append(&job->notes, &material->notes);
    if (!material_check(material, error))
        return false;
    if (!job_protect_material(job, material, error))
        return false;
    if (!outputs_protect(&job->outputs, mask->path, error))
        return false;

    Sources sources = {0};
    sources_add_roles(&sources, material, ROLE_BIT(ROLE_COUNT) - 1);
    sources_add(&sources, mask);
    work->surfaces[index] = (Surface){
        .runtime = work->runtime, .material = material, .sources = &sources, .notes = &job->notes};
    bool ok = sources_use(work->runtime, &sources, open_next_surface, work, &job->notes, error);
    arena_free(&work->surfaces[index].arena);
    work->surfaces[index].sources = NULL;
    return ok;
}

bool layer_materials(const Runtime *runtime, const Settings *settings, const Layering *layering,
                     Job *job, Error *error)
{
    LayerJob work = {.runtime = runtime, .settings = settings, .layering = layering, .job = job};
    if (!open_next_surface(&work, error))
        return false;
    return outputs_commit(&job->outputs, error);
}
