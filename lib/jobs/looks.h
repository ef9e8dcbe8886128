/* A material's Look, from its sources or from the files that a cook wrote. */
#ifndef BURNISH_JOBS_LOOKS_H
#define BURNISH_JOBS_LOOKS_H

#include "cook/looks.h"
#include "pipeline/job.h"

/* Materials here come from settled_material, and looks from look_begin. */

/* As job_run, with the maps that the profile's textures are made from. */
bool run_on_profile_sources(const Runtime *runtime, const Settings *settings,
                            const Material *material, SurfaceUser *use, void *context, Job *job,
                            Error *error);

/* Fills one look for each method, and commits the job. */
bool looks_from_sources(const Runtime *runtime, const Settings *settings, const Material *material,
                        const MipMethod *methods, int count, Look *looks, Job *job, Error *error);

bool look_from_files(const Runtime *runtime, const Material *material, const char *folder,
                     Look *look, Job *job, Error *error);

/* The job of `compare` for a whole material: its files in `folder` against its maps. */
bool measure_material(const Runtime *runtime, const Settings *settings, const Material *material,
                      const char *folder, ShadingError *result, Job *job, Error *error);

#endif
