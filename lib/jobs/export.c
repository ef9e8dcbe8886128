#include "jobs/export.h"

#include "base/path.h"
#include "material/material_file.h"

#include <stdlib.h>
#include <string.h>

/* A role's own values. Normals are decoded only if they lack Z or have a scale to bake in. */
static const Rows *unchanged_rows(Surface *surface, Role role)
{
    const Material *material = surface->material;
    if (role != ROLE_NORMAL)
        return surface_role(surface, role);
    const Rows *stored = surface_stored_normals(surface);
    if (!stored)
        return NULL;
    if (stored->planes != 2 && material->normal_scale == 1)
        return stored;
    return rows_unsigned(&surface->arena, surface->runtime->simd,
                         surface_normals(surface, material->green));
}

/* Gives colours the sRGB curve if the file has integers, and gives the albedo its alpha back if
 * that is the material's opacity. */
static const Rows *rows_for_file(Surface *surface, Role role, const Rows *rows, SampleType type)
{
    Arena *arena = &surface->arena;
    if (ROLES[role].is_color && type != SAMPLE_F32)
        rows = rows_recurved(arena, surface->runtime->simd, rows, true);
    if (role != ROLE_ALBEDO || material_has(surface->material, ROLE_OPACITY) ||
        surface_is_opaque(surface))
        return rows;
    return rows_stack_enlarged(arena, surface->runtime->simd, rows, surface_opacity(surface),
                               surface->material->edges);
}

/* The word in a map's file name, by which discovery will find its role again. */
static const char *role_suffix(const Material *material, Role role)
{
    if (role == ROLE_MASK)
        return "uvmask";
    if (role == ROLE_ALBEDO)
        return material_has(material, ROLE_SPECULAR) ? "diffuse" : "basecolor";
    return material_role_name(material, role);
}

static const char *map_path(Surface *surface, const Material *material, Role role,
                            const char *folder, const char *extension)
{
    const char *direction = role == ROLE_NORMAL && material->green == GREEN_DOWN ? "_dx" : "";
    const char *ending =
        arena_format(&surface->arena, "_%s%s%s", role_suffix(material, role), direction, extension);
    return material_output_path(&surface->arena, folder, material, ending);
}

static bool stage_rows_as_image(Job *job, Surface *surface, const Rows *rows, SampleType type,
                                const char *path, Error *error)
{
    Image image = {0};
    if (!rows_to_image(surface->runtime, rows, type, &image, error))
        return false;
    if (image.channels == 4) /* only a colour map has alpha */
        image_prepare_color(path, &image);
    bool ok = job_stage_image(job, path, &image, error);
    image_free(&image);
    return ok;
}

/* Writes at the depth of the map's source, and changes `map` to describe what was written. */
static bool stage_map_from_rows(Job *job, Surface *surface, Role role, const Rows *rows,
                                const char *folder, Map *map, Error *error)
{
    if (!surface_check(surface, rows, error))
        return false;
    if (!map->path && rows->width == 1 && rows->height == 1) {
        *map = (Map){.count = rows->planes};
        if (!rows_texel(&surface->arena, rows, 0, 0, map->constant))
            return FAIL_MEMORY(error);
        return true;
    }
    const Image *source = map->path ? surface_image(surface, map) : NULL;
    SampleType type = source ? source->type : SAMPLE_U8;
    *map = (Map){.path = map_path(surface, surface->material, role, folder,
                                  type == SAMPLE_F32 ? ".exr" : ".png")};
    return stage_rows_as_image(job, surface, rows_for_file(surface, role, rows, type), type,
                               map->path, error);
}

/* Whether a copy of the map's file would mean the same as the map. */
static bool can_copy_file(Surface *surface, Role role, const Map *map)
{
    const Image *image = surface_image(surface, map);
    bool names_channels = map->count > 0;
    if (!image || names_channels || map->embedded || map->is_scaled)
        return false;
    if (role == ROLE_NORMAL)
        return surface->material->normal_scale == 1;
    /* In a copy, an alpha that the material ignores would be read as opacity. */
    bool has_alpha = image->channels % 2 == 0;
    if (role == ROLE_ALBEDO && has_alpha)
        return !surface_is_opaque(surface);
    return true;
}

static bool stage_unchanged_map(Job *job, Surface *surface, Role role, const char *folder, Map *map,
                                Error *error)
{
    enum { LIMIT_MIB = 16384 };
    if (!can_copy_file(surface, role, map))
        return stage_map_from_rows(job, surface, role, unchanged_rows(surface, role), folder, map,
                                   error);
    Bytes contents = {0};
    const char *source = map->path;
    map->path = map_path(surface, surface->material, role, folder, path_extension(source));
    bool ok = file_read(source, LIMIT_MIB, "an image", &contents, error) &&
              outputs_stage(&job->outputs, map->path, &contents, 1, error);
    free(contents.data);
    if (!ok)
        return false;
    return job_record(job, (Written){0}, error);
}

bool job_stage_description(Job *job, const char *path, const Material *material, Error *error)
{
    if (!path_is_plain_name(material->name))
        return FAIL(
            error,
            "%s: a material file cannot have the name '%s'; rename its maps, without \\ or :",
            material->origin, material->name);
    return job_stage_json(job, path, material_to_json(material), error);
}

static bool stage_description_in_folder(Job *job, const Material *material, const char *folder,
                                        Error *error)
{
    const char *path =
        material_output_path(&job->outputs.arena, folder, material, MATERIAL_FILE_ENDING);
    return job_stage_description(job, path, material, error);
}

bool job_stage_material(Job *job, Surface *surface, const Rows *const maps[ROLE_COUNT],
                        const char *folder, Error *error)
{
    Material copy = *surface->material;
    for (int role = 0; role < ROLE_COUNT; role++) {
        Map *map = &copy.maps[role];
        bool ok = true;
        if (maps[role])
            ok = stage_map_from_rows(job, surface, (Role)role, maps[role], folder, map, error);
        else if (map->path)
            ok = stage_unchanged_map(job, surface, (Role)role, folder, map, error);
        if (!ok)
            return false;
    }
    return stage_description_in_folder(job, &copy, folder, error);
}

static bool find_if_above_one(const Runtime *runtime, const Rows *rows, bool *is_above,
                              Error *error)
{
    double share = 0;
    for (int plane = 0; plane < rows->planes && share == 0; plane++)
        if (!rows_share_at_least(runtime, rows, plane, 1.001f, &share, error))
            return false;
    *is_above = share > 0;
    return true;
}

/* Writes a 16-bit PNG, or a float EXR for emission that is brighter than 1. */
static bool stage_new_map(Job *job, Surface *surface, const Material *material, Role role,
                          const Rows *rows, const char *folder, Map *map, Error *error)
{
    bool needs_float = false;
    if (!surface_check(surface, rows, error))
        return false;
    if (role == ROLE_EMISSIVE && !find_if_above_one(surface->runtime, rows, &needs_float, error))
        return false;
    if (ROLES[role].is_color && !needs_float)
        rows = rows_recurved(&surface->arena, surface->runtime->simd, rows, true);
    if (!surface_check(surface, rows, error))
        return false;
    *map = (Map){.path = map_path(surface, material, role, folder, needs_float ? ".exr" : ".png")};
    return stage_rows_as_image(job, surface, rows, needs_float ? SAMPLE_F32 : SAMPLE_U16, map->path,
                               error);
}

bool job_stage_new_material(Job *job, Surface *surface, Material material,
                            const Rows *const maps[ROLE_COUNT], const char *folder, int width,
                            int height, Error *error)
{
    /* The albedo's file name depends on whether there is a specular map, so first mark which roles
     * are present. */
    for (int role = 0; role < ROLE_COUNT; role++)
        material.maps[role] = (Map){.count = maps[role] != NULL};
    for (int role = 0; role < ROLE_COUNT; role++) {
        const Rows *rows = maps[role];
        if (!rows)
            continue;
        if (rows->width == 1 && rows->height == 1)
            rows = rows_nearest(&surface->arena, rows, width, height, 0);
        if (!stage_new_map(job, surface, &material, (Role)role, rows, folder, &material.maps[role],
                           error))
            return false;
    }
    return stage_description_in_folder(job, &material, folder, error);
}
