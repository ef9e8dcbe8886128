#include "pipeline/output_paths.h"

#include "base/path.h"
#include "discover/udim.h"

#include <string.h>

const char *material_output_path(Arena *arena, const char *folder, const Material *material,
                                 const char *ending)
{
    return ending ? path_join(arena, path_join(arena, folder, material->subfolder),
                              arena_format(arena, "%s%s", material->name, ending))
                  : NULL;
}

bool material_place_hash(const Material *material, Hash *hash)
{
    Arena arena = {0};
    const char *place =
        material_output_path(&arena, "", material, material->lone_image ? "/image" : "");
    bool ok = place;
    *hash = ok ? hash_bytes(place, strlen(place)) : (Hash){0};
    arena_free(&arena);
    return ok;
}

const char *cook_output_path(Arena *arena, const char *folder, const Material *material,
                             const Profile *profile, const TextureRecipe *recipe)
{
    if (material->lone_image)
        return material_output_path(arena, folder, material,
                                    arena_format(arena, ".%s", profile_extension(profile)));
    const char *tile = udim_ending(material->name);
    return path_join(arena, path_join(arena, folder, material->subfolder),
                     arena_format(arena, "%.*s_%s%s.%s", (int)(tile - material->name),
                                  material->name, recipe->suffix, tile,
                                  profile_extension(profile)));
}
