/* A material that an authoring command has computed, and its writing in either workflow. */
#ifndef BURNISH_COOK_AUTHORED_H
#define BURNISH_COOK_AUTHORED_H

#include "cook/job.h"
#include "cook/settings.h"

typedef enum { WORKFLOW_SPECULAR_GLOSS, WORKFLOW_METAL_ROUGHNESS } Workflow;

extern const Names WORKFLOW_NAMES;

/* The albedo is diffuse, the normal a unit vector and the gloss a roughness. A role is NULL if the
 * material has no map for it. The metallic map is set only while `base` and it are the source's. */
typedef struct {
    const Rows *maps[ROLE_COUNT];
    const Rows *base;
    Green green;
} Authored;

/* With the normals' green the given way. */
bool authored_from_surface(Surface *surface, Green green, Authored *authored, Error *error);

/* The planes of each part in turn, enlarged to the largest, through a kernel. */
const Rows *rows_combined(Surface *surface, const Rows *const *parts, int count, int planes,
                          RowKernel *kernel, const void *parameters, size_t parameters_size);

typedef struct {
    const char *folder;
    int workflow;      /* negative for the one that the sources are in */
    int width, height; /* for constants, which are written as maps too */
} Destination;

/* Stages 16-bit maps and a material file, named after the surface's material. Warns of what the
 * workflow cannot hold. */
bool job_stage_authored(Job *job, Surface *surface, const Settings *settings,
                        const Authored *authored, Destination to, Error *error);

typedef struct {
    Destination to;
    bool flip_green;
    float height_depth; /* not zero to make the normal map from the height map */
} Conversion;

bool convert_material(const Runtime *runtime, const Settings *settings, const Material *material,
                      Conversion conversion, Job *job, Error *error);

#endif
