#include "cook/export.h"

#include "base/path.h"
#include "material/material_file.h"

const char *material_output_path(Arena *arena, const char *folder, const Material *material,
                                 const char *ending)
{
    return ending ? path_join(arena, path_join(arena, folder, material->subfolder),
                              arena_format(arena, "%s%s", material->name, ending))
                  : NULL;
}

bool job_protect_material(Job *job, const Material *material, Error *error)
{
    bool ok = outputs_protect(&job->outputs, material->file, error) &&
              outputs_protect(&job->outputs, material->table, error);
    for (int role = 0; ok && role < ROLE_COUNT; role++)
        ok = outputs_protect(&job->outputs, material->maps[role].path, error);
    return ok;
}

static const Rows *unchanged_rows(Surface *surface, Role role)
{
    if (role != ROLE_NORMAL)
        return surface_role(surface, role);
    const Rows *stored = surface_stored_normals(surface);
    return stored && stored->planes == 2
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

static bool stage_map(Job *job, Surface *surface, Role role, const Rows *rows, const char *folder,
                      Map *map, Error *error)
{
    Arena *arena = &surface->arena;
    const Material *material = surface->material;
    if (!surface_check(surface, rows, error))
        return false;
    if (!map->path && rows->width == 1 && rows->height == 1) {
        *map = (Map){.count = rows->planes};
        return rows_texel(arena, rows, 0, 0, map->constant) || FAIL_MEMORY(error);
    }
    const Image *source = map->path ? surface_image(surface, map) : NULL;
    SampleType type = source ? source->type : SAMPLE_U8;
    const char *name = role != ROLE_ALBEDO                     ? material_role_name(material, role)
                       : material_has(material, ROLE_SPECULAR) ? "diffuse"
                                                               : "basecolor";
    const char *ending =
        arena_format(arena, "_%s%s%s", role == ROLE_MASK ? "uvmask" : name,
                     role == ROLE_NORMAL && material->green == GREEN_DOWN ? "_dx" : "",
                     type == SAMPLE_F32 ? ".exr" : ".png");
    *map = (Map){.path = material_output_path(arena, folder, material, ending)};
    Image image = {0};
    bool ok = rows_to_image(surface->runtime, as_stored(surface, role, rows, type), type, &image,
                            error) &&
              job_stage_image(job, map->path, &image, error);
    image_free(&image);
    return ok;
}

bool job_stage_material(Job *job, Surface *surface, const Rows *const maps[ROLE_COUNT],
                        const char *folder, Error *error)
{
    Material copy = *surface->material;
    bool ok = true;
    for (int role = 0; ok && role < ROLE_COUNT; role++)
        if (maps[role] || copy.maps[role].path)
            ok = stage_map(job, surface, (Role)role,
                           maps[role] ? maps[role] : unchanged_rows(surface, (Role)role), folder,
                           &copy.maps[role], error);
    const char *path = material_output_path(&surface->arena, folder, &copy, MATERIAL_FILE_ENDING);
    return ok && material_file_stage(&job->outputs, path, &copy, error) &&
           job_record(job, (Written){0}, error);
}
