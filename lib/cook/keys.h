/* Hashes of all that decides a cook's results. Whatever bake.c or validation comes to read must be
 * added here, or stale textures will pass for fresh. */
#ifndef BURNISH_COOK_KEYS_H
#define BURNISH_COOK_KEYS_H

#include "base/os.h"
#include "cook/record.h"
#include "cook/settings.h"

/* Of the library's source code. The build computes it. */
extern const Hash CODE_HASH;

/* Changes whenever the file does, but for two writes within one tick of the file system's clock. */
Hash file_stamp(FileInfo file);

/* Fills in the record's sources for `roles`, reading only those that `earlier` does not know. */
bool survey_sources(const Material *material, unsigned roles, const Record *earlier, Record *record,
                    Error *error);

/* Fails if a source is no longer what the record says. */
bool confirm_sources(const Material *material, unsigned roles, const Record *record, Error *error);

/* The roles whose maps a texture is made from. */
unsigned texture_roles(const Settings *settings, const Material *material,
                       const TextureRecipe *recipe);

/* Adds the step for a texture, or with a NULL recipe for validation, to a surveyed record. */
bool add_step(const Settings *settings, const Material *material, const TextureRecipe *recipe,
              Record *record, Error *error);

#endif
