/* The jobs of `env` that write lighting textures from a sky, or tables from a shading model. */
#ifndef BURNISH_JOBS_ENVIRONMENT_H
#define BURNISH_JOBS_ENVIRONMENT_H

#include "cook/settings.h"
#include "light/brdf_table.h"
#include "light/harmonics.h"
#include "pipeline/job.h"

typedef struct {
    const char *const *inputs;
    int input_count;
    const char *output;
    int size;   /* a power of two */
    int format; /* negative for the output's default */
    bool rgbm;
    bool normalize;      /* divide by the sky's mean */
    bool level_in_alpha; /* from 0 on the top level to 1 on the last */
} SkyRequest;

typedef struct {
    Vec3 mean; /* before any normalising */
    int levels;
    Harmonics harmonics; /* only from write_irradiance, or for a .ktx file */
} SkyFacts;

/* A cube map whose levels are the sky blurred for ever rougher surfaces. */
bool write_prefiltered(const Runtime *runtime, const Settings *settings, const SkyRequest *request,
                       SkyFacts *facts, Job *job, Error *error);

/* The sky's diffuse light, as a cube map and as spherical harmonics. Pass NULL as the request's
 * output or as `harmonics_path` to leave that file out. */
bool write_irradiance(const Runtime *runtime, const Settings *settings, const SkyRequest *request,
                      const char *harmonics_path, SkyFacts *facts, Job *job, Error *error);

/* Adds "radiance" and "irradiance", each nine colours. */
void harmonics_to_json(const Harmonics *harmonics, cJSON *object);

/* A negative `format` is the output's default. */
bool write_brdf_table(const Runtime *runtime, const Settings *settings, BrdfTable kind, int size,
                      int format, const char *output, Job *job, Error *error);

#endif
