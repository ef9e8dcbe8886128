#include "author/authored.h"

#include "author/authoring_kernels.h"
#include "base/text.h"
#include "image/tiling.h"
#include "material/surface_kernels.h"
#include "shading/gloss_kernels.h"

#include <string.h>

static const char *const WORKFLOWS[] = {"specular-gloss", "metal-roughness"};
const Names WORKFLOW_NAMES = NAMES_OF(WORKFLOWS);

bool authored_from_surface(Surface *surface, Green green, Authored *authored, Error *error)
{
    const Material *material = surface->material;
    bool ok = true;
    *authored = (Authored){.green = green};
    for (int role = 0; ok && role < ROLE_COUNT; role++) {
        bool is_main = role == ROLE_ALBEDO || role == ROLE_SPECULAR || role == ROLE_GLOSS;
        if (!is_main && !(role == ROLE_OPACITY ? !surface_is_opaque(surface)
                                               : material_has(material, (Role)role)))
            continue;
        authored->maps[role] = role == ROLE_ALBEDO     ? surface_diffuse(surface)
                               : role == ROLE_SPECULAR ? surface_specular(surface)
                               : role == ROLE_OPACITY  ? surface_opacity(surface)
                               : role == ROLE_NORMAL   ? surface_normals(surface, green)
                               : role == ROLE_GLOSS    ? surface_gloss(surface, AS_ROUGHNESS, true)
                                                       : surface_role(surface, (Role)role);
        ok = surface_check(surface, authored->maps[role], error);
    }
    authored->base = authored->maps[ROLE_METALLIC] ? surface_role(surface, ROLE_ALBEDO) : NULL;
    return ok && (!surface->arena.failed || FAIL_MEMORY(error));
}

const Rows *rows_combined(Surface *surface, const Rows *const *parts, int count, int planes,
                          RowKernel *kernel, const void *parameters, size_t parameters_size)
{
    const Rows *all = parts[0];
    for (int i = 1; i < count; i++)
        all = rows_stack_enlarged(&surface->arena, surface->runtime->simd, all, parts[i],
                                  surface->material->edges);
    return rows_apply(&surface->arena, all, planes, kernel, parameters, parameters_size);
}

static const Rows *of_two(Surface *surface, const Rows *first, const Rows *second, int planes,
                          RowKernel *kernel)
{
    return rows_combined(surface, (const Rows *[]){first, second}, 2, planes, kernel, NULL, 0);
}

/* Converts back, and counts the texels that no longer match. */
bool authored_to_metallic(Surface *surface, const Authored *authored, const Rows *maps[ROLE_COUNT],
                          Error *error)
{
    enum { VISIBLE_CODES = 3 };
    Simd simd = surface->runtime->simd;
    const Rows *wanted[] = {authored->maps[ROLE_ALBEDO], authored->maps[ROLE_SPECULAR]};
    RowKernel *back[] = {SELECT_KERNEL(simd, diffuse_from_metallic),
                         SELECT_KERNEL(simd, specular_from_metallic)};
    memcpy(maps, authored->maps, sizeof authored->maps);
    maps[ROLE_SPECULAR] = NULL;
    maps[ROLE_ALBEDO] = authored->base ? authored->base
                                       : of_two(surface, wanted[0], wanted[1], 3,
                                                SELECT_KERNEL(simd, basecolor_from_specular));
    if (!authored->base)
        maps[ROLE_METALLIC] =
            of_two(surface, wanted[0], wanted[1], 1, SELECT_KERNEL(simd, metallic_from_specular));
    for (int i = 0; !authored->base && i < 2; i++) {
        const Rows *got = of_two(surface, maps[ROLE_ALBEDO], maps[ROLE_METALLIC], 3, back[i]);
        const Rows *misses = of_two(surface, wanted[i], got, 1, SELECT_KERNEL(simd, codes_apart));
        double share;
        if (!surface_check(surface, misses, error) ||
            !rows_share_at_least(surface->runtime, misses, 0, VISIBLE_CODES, &share, error))
            return false;
        if (share > 0)
            notes_add(surface->notes, NOTE_WARNING, "workflow-loss",
                      "%s: %s of the %s colour changes by %d sRGB codes or more, since "
                      "metal-roughness has one colour, and one F0 for "
                      "all that is not metal",
                      surface->material->name, percent_text(share).text, i ? "specular" : "diffuse",
                      VISIBLE_CODES);
    }
    return true;
}

bool authored_to_gloss(Surface *surface, const Authored *authored, GlossEncoding encoding,
                       const Rows *maps[ROLE_COUNT], Error *error)
{
    GlossConversion conversion = {.from = AS_ROUGHNESS,
                                  .to = encoding,
                                  .from_scale = 1,
                                  .to_scale = encoding.unit == UNIT_POWER ? encoding.range.max : 1};
    RowKernel *kernel = SELECT_KERNEL(surface->runtime->simd, convert_gloss);
    const Rows *roughness = authored->maps[ROLE_GLOSS];
    memcpy(maps, authored->maps, sizeof authored->maps);
    maps[ROLE_METALLIC] = NULL;
    maps[ROLE_GLOSS] =
        rows_apply(&surface->arena, roughness, 1, kernel, &conversion, sizeof conversion);
    conversion.mark_clamped = true;
    const Rows *marks =
        rows_apply(&surface->arena, roughness, 1, kernel, &conversion, sizeof conversion);
    double share;
    if (!surface_check(surface, maps[ROLE_GLOSS] ? marks : NULL, error) ||
        !rows_share_at_least(surface->runtime, marks, 0, 0.5f, &share, error))
        return false;
    if (share > 0)
        notes_add(surface->notes, NOTE_WARNING, "gloss-clamped",
                  "%s: %s of the gloss lies outside the powers %s-%s, and is clamped; "
                  "--power-range widens them",
                  surface->material->name, percent_text(share).text,
                  number_text(encoding.range.min, 6).text, number_text(encoding.range.max, 6).text);
    return true;
}

bool authored_normals_from_height(Surface *surface, Authored *authored, float depth, Error *error)
{
    Scaling turn = {3, {1, authored->green == GREEN_UP ? 1.0f : -1.0f, 1}, 0};
    const Rows *normals = rows_normals_of_height(&surface->arena, authored->maps[ROLE_HEIGHT],
                                                 depth, surface->material->edges);
    if (authored->maps[ROLE_NORMAL])
        notes_add(surface->notes, NOTE_LEFT_OUT, "normal-replaced",
                  "the normal map: one from the height map takes its place");
    authored->maps[ROLE_NORMAL] =
        rows_apply(&surface->arena, normals, 3, SELECT_KERNEL(surface->runtime->simd, scale_planes),
                   &turn, sizeof turn);
    return surface_check(surface, authored->maps[ROLE_NORMAL], error);
}
