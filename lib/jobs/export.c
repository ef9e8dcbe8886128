#include "jobs/export.h"

#include "base/path.h"
#include "material/material_file.h"

#include <stdlib.h>
#include <string.h>

static const Rows *unchanged_rows(Surface *surface, Role role)
{
    if (role != ROLE_NORMAL)
        return surface_role(surface, role);
    const Rows *stored = surface_stored_normals(surface);
    return stored && (stored->planes == 2 || surface->material->normal_scale != 1)
               ? rows_unsigned(&surface->arena, surface->runtime->simd,
                               surface_normals(surface, surface->material->green))
               : stored;
}

/* The albedo keeps its alpha, where that is the opacity. */
static const Rows *as_stored(Surface *surface, Role role, const Rows *rows, SampleType type)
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

static const char *map_path(Surface *surface, const Material *material, Role role,
                            const char *folder, const char *extension)
{
    const char *name = role == ROLE_MASK                       ? "uvmask"
                       : role != ROLE_ALBEDO                   ? material_role_name(material, role)
                       : material_has(material, ROLE_SPECULAR) ? "diffuse"
                                                               : "basecolor";
    const char *direction = role == ROLE_NORMAL && material->green == GREEN_DOWN ? "_dx" : "";
    return material_output_path(
        &surface->arena, folder, material,
        arena_format(&surface->arena, "_%s%s%s", name, direction, extension));
}

static bool stage_rows(Job *job, Surface *surface, Role role, const Rows *rows, const char *folder,
                       Map *map, Error *error)
{
    if (!surface_check(surface, rows, error))
        return false;
    if (!map->path && rows->width == 1 && rows->height == 1) {
        *map = (Map){.count = rows->planes};
        return rows_texel(&surface->arena, rows, 0, 0, map->constant) || FAIL_MEMORY(error);
    }
    const Image *source = map->path ? surface_image(surface, map) : NULL;
    SampleType type = source ? source->type : SAMPLE_U8;
    *map = (Map){.path = map_path(surface, surface->material, role, folder,
                                  type == SAMPLE_F32 ? ".exr" : ".png")};
    Image image = {0};
    bool ok = rows_to_image(surface->runtime, as_stored(surface, role, rows, type), type, &image,
                            error) &&
              job_stage_image(job, map->path, &image, error);
    image_free(&image);
    return ok;
}

/* A whole file is copied as it is. An albedo whose alpha is not its opacity must lose that alpha.
 */
static bool stage_unchanged(Job *job, Surface *surface, Role role, const char *folder, Map *map,
                            Error *error)
{
    enum { LIMIT_MIB = 16384 };
    const Image *image = surface_image(surface, map);
    if (!image || map->count > 0 || map->embedded || map->is_scaled ||
        (role == ROLE_NORMAL && surface->material->normal_scale != 1) ||
        (role == ROLE_ALBEDO && image->channels % 2 == 0 && surface_is_opaque(surface)))
        return stage_rows(job, surface, role, unchanged_rows(surface, role), folder, map, error);
    Bytes contents = {0};
    const char *source = map->path;
    map->path = map_path(surface, surface->material, role, folder, path_extension(source));
    bool ok = file_read(source, LIMIT_MIB, "an image", &contents, error) &&
              outputs_stage(&job->outputs, map->path, &contents, 1, error) &&
              job_record(job, (Written){0}, error);
    free(contents.data);
    return ok;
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

static bool stage_description(Job *job, const Material *material, const char *folder, Error *error)
{
    const char *path =
        material_output_path(&job->outputs.arena, folder, material, MATERIAL_FILE_ENDING);
    return job_stage_description(job, path, material, error);
}

bool job_stage_material(Job *job, Surface *surface, const Rows *const maps[ROLE_COUNT],
                        const char *folder, Error *error)
{
    Material copy = *surface->material;
    bool ok = true;
    for (int role = 0; ok && role < ROLE_COUNT; role++)
        ok = maps[role]
                 ? stage_rows(job, surface, (Role)role, maps[role], folder, &copy.maps[role], error)
                 : !copy.maps[role].path ||
                       stage_unchanged(job, surface, (Role)role, folder, &copy.maps[role], error);
    return ok && stage_description(job, &copy, folder, error);
}

/* Emission alone may pass 1, and so may need a float file. */
static bool stage_new_map(Job *job, Surface *surface, const Material *material, Role role,
                          const Rows *rows, const char *folder, Map *map, Error *error)
{
    double too_bright = 0;
    for (int plane = 0; rows && role == ROLE_EMISSIVE && plane < 3 && too_bright == 0; plane++)
        if (!rows_share_at_least(surface->runtime, rows, plane, 1.001f, &too_bright, error))
            return false;
    if (ROLES[role].is_color && too_bright == 0)
        rows = rows_recurved(&surface->arena, surface->runtime->simd, rows, true);
    *map =
        (Map){.path = map_path(surface, material, role, folder, too_bright > 0 ? ".exr" : ".png")};
    Image image = {0};
    bool ok = surface_check(surface, rows, error) &&
              rows_to_image(surface->runtime, rows, too_bright > 0 ? SAMPLE_F32 : SAMPLE_U16,
                            &image, error) &&
              job_stage_image(job, map->path, &image, error);
    image_free(&image);
    return ok;
}

bool job_stage_new_material(Job *job, Surface *surface, Material material,
                            const Rows *const maps[ROLE_COUNT], const char *folder, int width,
                            int height, Error *error)
{
    for (int role = 0; role < ROLE_COUNT; role++)
        material.maps[role] = (Map){.count = maps[role] != NULL};
    for (int role = 0; role < ROLE_COUNT; role++) {
        const Rows *rows = maps[role];
        if (rows && rows->width == 1 && rows->height == 1)
            rows = rows_nearest(&surface->arena, rows, width, height, 0);
        if (maps[role] && !stage_new_map(job, surface, &material, (Role)role, rows, folder,
                                         &material.maps[role], error))
            return false;
    }
    return stage_description(job, &material, folder, error);
}
