/* The materials of a .gltf or .glb file. */
#ifndef BURNISH_DISCOVER_GLTF_H
#define BURNISH_DISCOVER_GLTF_H

#include "discover/material_list.h"

/* A material that cannot be read is added with its `problem`. A file that cannot be read fails.
 * One without materials only gets a note. */
bool gltf_add_materials(MaterialList *list, const char *path, Error *error);

/* Adds every image file that the model names. This fails only when memory runs out. */
bool gltf_claim_images(Arena *arena, const char *path, FileSet *claims, Error *error);

#endif
