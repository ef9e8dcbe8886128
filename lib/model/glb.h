/* Puts a model and its cooked textures together as one .glb. */
#ifndef BURNISH_MODEL_GLB_H
#define BURNISH_MODEL_GLB_H

#include "model/group_cook.h"

enum { GLB_PARTS = 3 };

/* Starts as {0}. */
typedef struct {
    Bytes parts[GLB_PARTS];            /* which go end to end */
    FileSpan (*textures)[GROUP_PARTS]; /* where each group's files lie; in the model's arena */
} Glb;

/* `cooked` has an entry for each group. This rewrites the model's JSON, so it works only once. Call
 * glb_free even after a failure. */
bool glb_assemble(Model *model, const CookedGroup *cooked, Glb *glb, Error *error);
void glb_free(Glb *glb);

#endif
