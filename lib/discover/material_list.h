/* The materials that a search found, and what else it met. */
#ifndef BURNISH_DISCOVER_MATERIAL_LIST_H
#define BURNISH_DISCOVER_MATERIAL_LIST_H

#include "base/listing.h"
#include "base/set.h"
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
    FileSet
        maybe_cooked; /* texture files that were taken for an earlier cook's, and not for maps */
    const char **folders; /* each that was searched */
    int folder_count;
    Listing tile_folders[ROLE_COUNT]; /* where each role's UDIM tiles were last looked for */
} MaterialList;

/* Adds an empty material. NULL when memory runs out. */
Material *material_list_add(MaterialList *list);
void material_list_free(MaterialList *list);

#endif
