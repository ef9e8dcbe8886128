/* The jobs of `env merge`, `env unwrap` and `env lights`. Each writes a float image. */
#ifndef BURNISH_JOBS_CAPTURE_H
#define BURNISH_JOBS_CAPTURE_H

#include "light/ball.h"
#include "light/lights.h"
#include "pipeline/job.h"

/* Merges photographs of one scene at several exposures, as merge_brackets does. */
bool write_merged(const Runtime *runtime, const char *const *paths, const float *stops, int count,
                  const char *output, Job *job, Error *error);

typedef struct {
    const char *photograph, *output;
    const Circle *ball; /* NULL if it just fills the picture */
    float reflectance;
    int width; /* 0 for twice the ball's diameter */
} UnwrapRequest;

/* Turns a photograph of a mirror ball into a panorama. */
bool write_unwrapped(const Runtime *runtime, const UnwrapRequest *request, Job *job, Error *error);

typedef struct {
    const char *sky;
    const char *output, *lights_file; /* either may be NULL */
    float contrast;
} LightsRequest;

/* Finds a sky's lights, and writes the sky without them. On entry `*count` is the most to find, and
 * on return how many were found. */
bool write_lights(const Runtime *runtime, const LightsRequest *request, Light *lights, int *count,
                  Job *job, Error *error);
cJSON *lights_json(const Light *lights, int count);

#endif
