/* Hashes of all that decides a cook's results. Whatever bake.c or validation comes to read must be
 * added here, or stale textures will pass for fresh. */
#ifndef BURNISH_PIPELINE_KEYS_H
#define BURNISH_PIPELINE_KEYS_H

#include "cook/settings.h"
#include "pipeline/record.h"

/* Of the library's source code. The build computes it. */
extern const Hash CODE_HASH;

/* The roles whose maps a texture is made from. */
unsigned texture_roles(const Settings *settings, const Material *material,
                       const TextureRecipe *recipe);

/* Adds the step for a texture, or with a NULL recipe for validation, to a surveyed record. */
bool add_step(const Settings *settings, const Material *material, const TextureRecipe *recipe,
              Record *record, Error *error);

#endif
