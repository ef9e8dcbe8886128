/* Writes a material as a map for each role, and a material file that names them. */
#ifndef BURNISH_JOBS_EXPORT_H
#define BURNISH_JOBS_EXPORT_H

#include "material/surface.h"
#include "pipeline/job.h"
#include "pipeline/output_paths.h"

/* Stages a material file alone. The material's maps must lie beside `path`. */
bool job_stage_description(Job *job, const char *path, const Material *material, Error *error);

/* `maps` has rows for the roles that change, as fix.h gives them; the others are copied from the
 * surface, whose sources must include them. Constants stay constants. */
bool job_stage_material(Job *job, Surface *surface, const Rows *const maps[ROLE_COUNT],
                        const char *folder, Error *error);

/* Stages a 16-bit map for each role that has rows, and a material file that names them and has the
 * other settings of `material`. A constant becomes a map of `width` by `height`. In `maps`, colours
 * are linear and normals run from 0 to 1. */
bool job_stage_new_material(Job *job, Surface *surface, Material material,
                            const Rows *const maps[ROLE_COUNT], const char *folder, int width,
                            int height, Error *error);

#endif
