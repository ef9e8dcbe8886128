/* burnish.project.json, as docs/pipeline.md describes it. */
#ifndef BURNISH_PIPELINE_PROJECT_H
#define BURNISH_PIPELINE_PROJECT_H

#include "base/json.h"
#include "cook/settings.h"

/* The nearest project file at or above the inputs, or NULL. They must all have the same one. */
bool project_find(Arena *arena, const char *const *inputs, int count, const char **path,
                  Error *error);

/* The defaults under a project file, which may be NULL. `profile`, as profile_load names it, takes
 * the place of the project's. */
bool settings_load(Arena *arena, const char *project, const char *profile, Settings *settings,
                   Error *error);

/* Reads the settings afresh from their project's JSON, with each override for which `matches` is
 * true. That may be NULL, for none. Only `project` and `chosen_profile` are kept. */
bool settings_from_project(Arena *arena, const cJSON *root, const bool *matches, Settings *settings,
                           Error *error);

#endif
