#include "jobs/convert.h"

#include "jobs/export.h"

bool job_stage_authored(Job *job, Surface *surface, const Settings *settings,
                        const Authored *authored, Destination to, Error *error)
{
    const Profile *profile = &settings->profile;
    Material result = *surface->material;
    result.green = authored->green;
    if (to.workflow < 0)
        to.workflow = material_has(&result, ROLE_SPECULAR) ? WORKFLOW_SPECULAR_GLOSS
                                                           : WORKFLOW_METAL_ROUGHNESS;

    const Rows *maps[ROLE_COUNT];
    if (to.workflow == WORKFLOW_METAL_ROUGHNESS) {
        result.gloss = AS_ROUGHNESS;
        if (!authored_to_metallic(surface, authored, maps, error))
            return false;
    } else {
        result.gloss = (GlossEncoding){profile->gloss_maps, profile->gloss.range};
        if (!authored_to_gloss(surface, authored, result.gloss, maps, error))
            return false;
    }
    if (maps[ROLE_NORMAL]) {
        maps[ROLE_NORMAL] =
            rows_unsigned(&surface->arena, surface->runtime->simd, maps[ROLE_NORMAL]);
        if (!maps[ROLE_NORMAL])
            return FAIL_MEMORY(error);
    }
    return job_stage_new_material(job, surface, result, maps, to.folder,
                                  max_int(to.width, BLOCK_SIDE), max_int(to.height, BLOCK_SIDE),
                                  error);
}

typedef struct {
    const Settings *settings;
    Conversion conversion;
    Job *job;
} ConvertContext;

static bool convert_surface(Surface *surface, void *context, Error *error)
{
    const ConvertContext *convert = context;
    const Material *material = surface->material;
    Conversion conversion = convert->conversion;
    Green green = material->green;
    if (conversion.flip_green)
        green = green == GREEN_UP ? GREEN_DOWN : GREEN_UP;
    Authored authored;
    if (!authored_from_surface(surface, green, &authored, error))
        return false;
    if (conversion.height_depth != 0 &&
        !authored_normals_from_height(surface, &authored, conversion.height_depth, error))
        return false;
    surface_size(surface, &conversion.to.width, &conversion.to.height);
    return job_stage_authored(convert->job, surface, convert->settings, &authored, conversion.to,
                              error);
}

bool convert_material(const Runtime *runtime, const Settings *settings, const Material *material,
                      Conversion conversion, Job *job, Error *error)
{
    if (!material_check(material, error))
        return false;
    if (conversion.height_depth != 0 && !material_has(material, ROLE_HEIGHT))
        return FAIL(
            error,
            "%s: there is no height map to make normals from; add one, such as %s_height.png",
            material->origin, material->name);
    notes_append(&job->notes, &material->notes);
    if (!job_protect_material(job, material, error))
        return false;
    Sources sources = {0};
    sources_add_roles(&sources, material, ROLE_BIT(ROLE_COUNT) - 1);
    return job_run(runtime, material, &sources, convert_surface,
                   &(ConvertContext){settings, conversion, job}, job, error);
}
