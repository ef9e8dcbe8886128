/* Writes a material as a map for each role, and a material file that names them. */
#ifndef BURNISH_COOK_EXPORT_H
#define BURNISH_COOK_EXPORT_H

#include "base/hash.h"
#include "cook/job.h"
#include "material/surface.h"

/* FOLDER/SUBFOLDER/NAME and `ending`, or NULL when memory runs out. */
const char *material_output_path(Arena *arena, const char *folder, const Material *material,
                                 const char *ending);

/* Of its subfolder and name, which pick its record and its shard. False when memory runs out. */
bool material_place_hash(const Material *material, Hash *hash);

/* No output may replace any of a material's own files. */
bool job_protect_material(Job *job, const Material *material, Error *error);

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
