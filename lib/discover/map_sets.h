/* Sorts the images of one folder into materials by their names, and where need be their pixels. */
#ifndef BURNISH_DISCOVER_MAP_SETS_H
#define BURNISH_DISCOVER_MAP_SETS_H

#include "discover/folder_names.h"

/* Adds a material to `folder->list` for each set among the image files `names`, and notes the other
 * files as left out. A set with two candidates for a role is added with its `problem`, so this
 * fails only when memory runs out. */
bool map_sets_find(Folder *folder, const char *const *names, int count, Error *error);

#endif
