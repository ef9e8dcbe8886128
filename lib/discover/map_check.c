#include "discover/map_check.h"

#include "discover/appearance.h"

#define REMEDY \
    "rename it, name the right map in a material file, or add it to the project's \"ignore\""

static bool check_whole_file(const Material *material, Role role, const Appearance *look,
                             Error *error)
{
    const char *path = material->maps[role].path;
    if (role != ROLE_NORMAL && look->is_normal)
        return FAIL(error, "%s: it is named as the %s map, but looks like a normal map; " REMEDY,
                    path, material_role_name(material, role));
    if (role != ROLE_NORMAL || look->may_be_normal)
        return true;
    if (look->is_grey && look->varies[RED] && !look->varies[ALPHA])
        return FAIL(error, "%s: a grey image cannot be a normal map; is it a height map?", path);
    if (look->is_picture && !look->is_bluish)
        return FAIL(error, "%s: it is named as the normal map, but looks like a picture; " REMEDY,
                    path);
    return true;
}

static void check_packed_channel(Surface *surface, const Map *map, const Appearance *look)
{
    if (map->channels[0] != GREEN && map->channels[0] != BLUE)
        return;
    if (look->is_normal || (look->is_grey && look->varies[RED]))
        notes_add_about(surface->notes, map_note_file(map), NOTE_WARNING, "not-packed",
                        "{file}: it is named as several maps in one, but looks like a %s map; say "
                        "what it holds in a material file",
                        look->is_normal ? "normal" : "single grey");
}

/* Exporters of glTF often put occlusion in the red of a file that is named for green and blue. */
static void check_spare_red(Surface *surface, const Map *map, const Appearance *look)
{
    const Material *material = surface->material;
    bool is_gltf_layout = map == &material->maps[ROLE_METALLIC] && map->channels[0] == BLUE;
    if (!is_gltf_layout || look->is_grey || material_has(material, ROLE_OCCLUSION))
        return;
    if (look->varies[RED])
        notes_add_about(surface->notes, map_note_file(map), NOTE_LEFT_OUT, "channel-unused",
                        "{name}: its red channel, which its name does not explain; if that is "
                        "occlusion, say so in a material file or the project's \"suffixes\"");
}

bool surface_check_named_maps(Surface *surface, Error *error)
{
    const Material *material = surface->material;
    for (int role = 0; role < ROLE_COUNT; role++) {
        const Map *map = &material->maps[role];
        if (!(material->named_roles & ROLE_BIT(role)) || !map->path)
            continue;
        const Source *source = sources_get(surface->sources, map->path);
        if (!source)
            continue;
        Appearance look = image_appearance(&source->image);
        if (map->count > 0) {
            check_packed_channel(surface, map, &look);
            check_spare_red(surface, map, &look);
        } else if (!check_whole_file(material, (Role)role, &look, error)) {
            return false;
        }
    }
    return true;
}
