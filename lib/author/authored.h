/* A material as the authoring commands compute it, and its conversion to either workflow. */
#ifndef BURNISH_AUTHOR_AUTHORED_H
#define BURNISH_AUTHOR_AUTHORED_H

#include "material/surface.h"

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

/* Each gives the maps that its workflow stores, and warns of what they cannot hold. */
bool authored_to_metallic(Surface *surface, const Authored *authored, const Rows *maps[ROLE_COUNT],
                          Error *error);
bool authored_to_gloss(Surface *surface, const Authored *authored, GlossEncoding encoding,
                       const Rows *maps[ROLE_COUNT], Error *error);

/* `depth` is the height map's range as a share of its width. */
bool authored_normals_from_height(Surface *surface, Authored *authored, float depth, Error *error);

#endif
