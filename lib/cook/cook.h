/* The main job: a material and a profile to finished textures. */
#ifndef BURNISH_COOK_COOK_H
#define BURNISH_COOK_COOK_H

#include "base/runtime.h"
#include "cook/job.h"
#include "cook/settings.h"
#include "material/findings.h"

/* Whether the profile writes this texture for this material. */
bool cook_writes(const Material *material, const TextureRecipe *recipe);

/* FOLDER/SUBFOLDER/NAME_SUFFIX.dds, or NULL when memory runs out. */
const char *cook_output_path(Arena *arena, const char *folder, const Material *material,
                             const TextureRecipe *recipe);

/* Validates a settled material, and writes all of its textures into `folder`, or none. With strict
 * settings and any finding, it writes none and still succeeds. */
bool cook_material(const Runtime *runtime, const Settings *settings, const Material *material,
                   const char *folder, Job *job, Findings *findings, Error *error);

#endif
