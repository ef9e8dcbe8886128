#include "cook/cook.h"

#include "cook/bake.h"
#include "cook/export.h"

#include "cook/texture_output.h"
#include "material/validate.h"

typedef struct {
    const Settings *settings;
    const char *folder;
    Job *job;
    Findings *findings;
    unsigned roles; /* those that some texture uses */
} Cook;

bool cook_writes(const Material *material, const TextureRecipe *recipe)
{
    bool has_map = false;
    for (int c = 0; c < recipe->channel_count; c++) {
        Quantity quantity = recipe->channels[c].quantity;
        has_map |=
            quantity != QUANTITY_CONSTANT && material_has(material, QUANTITIES[quantity].role);
    }
    return has_map || !recipe->optional;
}

const char *cook_output_path(Arena *arena, const char *folder, const Material *material,
                             const TextureRecipe *recipe)
{
    return material_output_path(arena, folder, material,
                                arena_format(arena, "_%s.dds", recipe->suffix));
}

static void note_readings(const Cook *cook, const Material *material)
{
    Notes *notes = &cook->job->notes;
    notes_append(notes, &material->notes);
    for (int role = 0; role < ROLE_COUNT; role++) {
        bool used = cook->roles & ROLE_BIT(role), given = material_has(material, (Role)role);
        if (given && !used && role != ROLE_MASK)
            notes_add(notes, NOTE_LEFT_OUT, "%s: the %s profile has no texture for it",
                      ROLES[role].name, cook->settings->profile.name);
        if (used && !given && ROLES[role].absent_text)
            notes_add(notes, NOTE_INFERRED, "no %s map: %s", ROLES[role].name,
                      ROLES[role].absent_text);
    }
    if (cook->roles & ROLE_BIT(ROLE_METALLIC) && !material_has(material, ROLE_METALLIC) &&
        !material_has(material, ROLE_SPECULAR))
        notes_add(notes, NOTE_INFERRED, "no metallic or specular map: a dielectric, F0 0.04");
}

static bool write_textures(Surface *surface, const Cook *cook, Error *error)
{
    const Profile *profile = &cook->settings->profile;
    bool ok = true;
    for (int t = 0; ok && t < profile->texture_count; t++) {
        const TextureRecipe *recipe = &profile->textures[t];
        if (!cook_writes(surface->material, recipe))
            continue;
        Texture texture = {0};
        const char *path =
            cook_output_path(&surface->arena, cook->folder, surface->material, recipe);
        ok = bake_texture(surface, cook->settings, recipe, &texture, error) &&
             job_stage_texture(surface->runtime, cook->job, path, &texture, CONTENT_DATA,
                               profile->header, error);
        texture_free(&texture);
    }
    double clamped;
    return ok && (!(cook->roles & ROLE_BIT(ROLE_GLOSS)) ||
                  note_clamped_gloss(surface, profile->gloss, &clamped, error));
}

/* Validation needs every map, so it goes last, when all are decoded, unless it may stop the cook.
 */
static bool cook_surface(Surface *surface, void *context, Error *error)
{
    const Cook *cook = context;
    const Profile *profile = &cook->settings->profile;
    if (cook->settings->strict)
        return validate_surface(surface, profile, cook->findings, error) &&
               (cook->findings->count > 0 || write_textures(surface, cook, error));
    return write_textures(surface, cook, error) &&
           validate_surface(surface, profile, cook->findings, error);
}

bool cook_material(const Runtime *runtime, const Settings *settings, const Material *material,
                   const char *folder, Job *job, Findings *findings, Error *error)
{
    if (material->problem)
        return FAIL(error, "%s", material->problem);
    Sources sources = {0};
    Cook cook = {settings, folder, job, findings, 0};
    for (int t = 0; t < settings->profile.texture_count; t++) {
        const TextureRecipe *recipe = &settings->profile.textures[t];
        if (cook_writes(material, recipe))
            cook.roles |= recipe_roles(recipe);
        sources_add_roles(&sources, material, cook.roles); /* in the order that they are needed */
    }
    sources_add_roles(&sources, material, INSPECTED_ROLES);
    note_readings(&cook, material);
    return job_protect_material(job, material, error) &&
           job_run(runtime, material, &sources, cook_surface, &cook, job, error);
}
