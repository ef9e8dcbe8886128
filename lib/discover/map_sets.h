/* Sorts the images of one folder into materials by their names. */
#ifndef BURNISH_DISCOVER_MAP_SETS_H
#define BURNISH_DISCOVER_MAP_SETS_H

#include "discover/material_list.h"

/* Adds a material for each set among the image files `names`. A set with two candidates for a role
 * is added with its `problem`, so this fails only when memory runs out. */
bool map_sets_find(MaterialList *list, Arena *scratch, const char *folder, const char *const *names,
                   int count, Error *error);

#endif
