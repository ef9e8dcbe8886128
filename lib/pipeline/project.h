/* burnish.project.json, as docs/pipeline.md describes it. */
#ifndef BURNISH_PIPELINE_PROJECT_H
#define BURNISH_PIPELINE_PROJECT_H

#include "cook/settings.h"

/* The nearest project file at or above the inputs, or NULL. They must all have the same one. */
bool project_find(Arena *arena, const char *const *inputs, int count, const char **path,
                  Error *error);

/* The defaults under a project file, which may be NULL. `profile`, as profile_load names it, takes
 * the place of the project's. */
bool settings_load(Arena *arena, const char *project, const char *profile, Settings *settings,
                   Error *error);

#endif
