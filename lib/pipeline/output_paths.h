/* Where a material's outputs go. */
#ifndef BURNISH_PIPELINE_OUTPUT_PATHS_H
#define BURNISH_PIPELINE_OUTPUT_PATHS_H

#include "base/hash.h"
#include "material/profile.h"

/* FOLDER/SUBFOLDER/NAME and `ending`, or NULL when memory runs out. */
const char *material_output_path(Arena *arena, const char *folder, const Material *material,
                                 const char *ending);

/* Of its subfolder and name, which pick its record and its shard. False when memory runs out. */
bool material_place_hash(const Material *material, Hash *hash);

/* FOLDER/SUBFOLDER/NAME_SUFFIX.dds, with a tile's number after the suffix, or for a lone image
 * FOLDER/SUBFOLDER/NAME.dds. NULL when memory runs out. */
const char *cook_output_path(Arena *arena, const char *folder, const Material *material,
                             const Profile *profile, const TextureRecipe *recipe);

#endif
