/* Writes a material as a map for each role, and a material file that names them. */
#ifndef BURNISH_JOBS_EXPORT_H
#define BURNISH_JOBS_EXPORT_H

#include "material/surface.h"
#include "pipeline/job.h"
#include "pipeline/output_paths.h"

/* A material file, for a material whose maps lie beside `path`. */
bool job_stage_description(Job *job, const char *path, const Material *material, Error *error);

/* `maps` has rows for the roles that change, as fix.h gives them; the others are copied from the
 * surface, whose sources must include them. Constants stay constants. */
bool job_stage_material(Job *job, Surface *surface, const Rows *const maps[ROLE_COUNT],
                        const char *folder, Error *error);

/* A 16-bit map for each role that has rows, constants at the given size, and `material` with those
 * for its maps. Colours are linear, and normals 0-1. */
bool job_stage_new_material(Job *job, Surface *surface, Material material,
                            const Rows *const maps[ROLE_COUNT], const char *folder, int width,
                            int height, Error *error);

#endif
