/* Sorts the images of one folder into materials by their names. */
#ifndef BURNISH_MATERIAL_MAP_SETS_H
#define BURNISH_MATERIAL_MAP_SETS_H

#include "base/file.h"
#include "material/material.h"

/* Starts as {0}. The arena holds the materials' strings. */
typedef struct {
    Arena arena;
    Material *items;
    int count;
    Notes notes;             /* about files that belong to no material */
    FileSet files;           /* every image and material file that was met, used or not */
    const char *passed_over; /* a folder for a search not to enter, or NULL */
    bool follows_project;    /* so a search refuses a folder that has another */
    FileSet maybe_cooked;    /* DDS files that were taken for an earlier cook's, and not for maps */
    const char **folders;    /* each that was searched */
    int folder_count;
} MaterialList;

/* Adds an empty material. NULL when memory runs out. */
Material *material_list_add(MaterialList *list);
void material_list_free(MaterialList *list);

/* Adds a material for each set among the image files `names`. A set with two candidates for a role
 * is added with its `problem`, so this fails only when memory runs out. */
bool map_sets_find(MaterialList *list, Arena *scratch, const char *folder, const char *const *names,
                   int count, Error *error);

#endif
