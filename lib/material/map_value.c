#include "material/map_value.h"

#include "format/image_file.h"
#include "optics/substance.h"

#include <string.h>

/* A number up to 1 is an F0, and a larger one an index. */
static bool names_a_substance(const char *text, const Map *map)
{
    double n, k;
    if (index_parse(text, &n, &k))
        return n > 1 || k > 0;
    return map->path && map->count == 0 && !is_image_name(map->path) && !is_image_file(map->path);
}

static bool set_substance(Arena *arena, const Catalogue *catalogue, Material *material,
                          const char *text, const char *path, Error *error)
{
    ColorWeights weights;
    Substance substance;
    color_weights_standard(&weights);
    if (!substance_read(catalogue, text, path, &(TableOptions){-1, &weights}, &substance,
                        &material->notes, error))
        return false;
    if (!substance.entry && !substance.path && substance.spectrum.k[0] == 0 &&
        substance.spectrum.n[0] > 6)
        return FAIL(error,
                    "specular %s is too large for an F0 or an index of refraction; write an sRGB "
                    "colour as #rrggbb",
                    text);
    Map map = {.count = 3};
    memcpy(map.constant, spectrum_specular(&substance.spectrum, NULL, 1, &weights).color,
           3 * sizeof(float));
    material->maps[ROLE_SPECULAR] = map;
    material->table = substance.path;
    const char *companion = substance.path ? table_companion(arena, substance.path) : NULL;
    material->second_table =
        companion && os_file_info(companion).kind == FILE_REGULAR ? companion : NULL;
    notes_add(&material->notes, NOTE_INFERRED, "specular-from-substance",
              "specular is the F0 of %s%s", substance.entry || substance.path ? "" : "the index ",
              text);
    if (spectrum_class(&substance.spectrum, &weights) >= CLASS_SEMICONDUCTOR &&
        !material_has(material, ROLE_ALBEDO)) {
        material->maps[ROLE_ALBEDO] = (Map){.count = 1};
        notes_add(&material->notes, NOTE_INFERRED, "albedo-black",
                  "no albedo map: black, as %s has no diffuse colour", text);
    }
    return true;
}

/* Without an entry, the name is a file's. */
static bool set_albedo(const AlbedoEntry *entry, Material *material, Map file, Error *error)
{
    return material_set_map(material, ROLE_ALBEDO,
                            entry ? (Map){.count = 1, .constant = {albedo_middle(entry)}} : file,
                            error);
}

bool material_parse_map(Arena *arena, Material *material, Role role, const char *text,
                        const char *folder, Error *error)
{
    Map map;
    if (!map_parse(arena, text, folder, &map, error))
        return false;
    bool is_substance = role == ROLE_SPECULAR && names_a_substance(text, &map);
    if (!is_substance && !(role == ROLE_ALBEDO && map.path && !strpbrk(text, "./")))
        return material_set_map(material, role, map, error);

    Arena scratch = {0};
    Catalogue catalogue;
    bool ok =
        catalogue_load(&scratch, &catalogue, error) &&
        (is_substance ? set_substance(arena, &catalogue, material, text, map.path, error)
                      : set_albedo(catalogue_find_albedo(&catalogue, text), material, map, error));
    arena_free(&scratch);
    return ok;
}
