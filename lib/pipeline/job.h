/* One piece of work's files and remarks, for the caller to report. */
#ifndef BURNISH_PIPELINE_JOB_H
#define BURNISH_PIPELINE_JOB_H

#include "base/json.h"
#include "base/notes.h"
#include "base/outputs.h"
#include "cook/measurement.h"
#include "format/texture_file.h"
#include "material/surface.h"
#include "render/shading_error.h"

typedef enum {
    OUTPUT_WRITTEN,
    OUTPUT_CACHED,  /* written, from a cache */
    OUTPUT_CURRENT, /* left as it was */
    OUTPUT_STALE,   /* not written yet */
    OUTPUT_STATE_COUNT
} OutputState;

/* For a texture that was cooked with a tolerance. Otherwise it is all zeros. */
typedef struct {
    uint64_t memory, packed; /* in bytes */
    TextureLoss loss;
} TextureSizes;

typedef struct {
    const char *path;
    const char *format; /* "bc1", "16-bit" and so on; NULL for a file without pixels */
    int width, height, levels;
    bool srgb;
    size_t size;
    OutputState state;
    const char *reason;             /* why a cook had to make it, or NULL */
    const Measurement *measurement; /* if a cook was asked for one, else NULL */
    TextureSizes sizes;
    bool is_companion; /* see companions.h */
} Written;

/* Starts as {0}. Nothing gets its name until outputs_commit. */
typedef struct {
    Outputs outputs;
    Notes notes;
    Written *written;
    int count;
    const ShadingError *shading_error; /* if a cook was asked to measure, else NULL */
} Job;

bool job_list(Job *job, Written written, Error *error);

/* No output may replace any of a material's own files. */
bool job_protect_material(Job *job, const Material *material, Error *error);

/* Lists the file that was staged last. */
bool job_record(Job *job, Written written, Error *error);

/* Frees the text. */
bool job_stage_text(Job *job, const char *path, Buffer *text, Error *error);
/* Frees the JSON. */
bool job_stage_json(Job *job, const char *path, cJSON *root, Error *error);
bool job_stage_image(Job *job, const char *path, const Image *image, Error *error);

/* Decodes `sources` and runs `make` on the material's surface, then commits the job. */
typedef bool SurfaceUser(Surface *surface, void *context, Error *error);
bool job_run(const Runtime *runtime, const Material *material, Sources *sources, SurfaceUser *make,
             void *context, Job *job, Error *error);

void job_free(Job *job);

#endif
