/* The materials that a search found, and what else it met. */
#ifndef BURNISH_DISCOVER_MATERIAL_LIST_H
#define BURNISH_DISCOVER_MATERIAL_LIST_H

#include "base/listing.h"
#include "base/set.h"
#include "discover/appearance_cache.h"
#include "discover/search_rules.h"

/* An image that an override with "as" matches. */
typedef struct {
    const char *path;
    const char *subfolder; /* where it lies below the folder that was searched, or "" */
    const char *folder_in_project;
} MatchedImage;

/* A model that is cooked whole: see pipeline/model_list.h. */
typedef struct {
    const char *path;   /* the very string that is its entry's `file` */
    const char **files; /* all that it is read from */
    int file_count;
} ListedModel;

/* Starts as {0}, but for the settings. The arena holds the materials' strings. */
typedef struct {
    /* Settings */
    const char *project;     /* the file whose "suffixes" and "ignore" apply, or NULL */
    const char *passed_over; /* the output folder, which a search does not enter, or NULL */
    bool follows_project;    /* the project was found, not given, so a nested one is an error */
    bool wants_lone_images;  /* list the images that overrides take, each as a material */
    bool wants_models;       /* take every model that is met, even one without materials */

    /* Results */
    Arena arena;
    Material *items;
    int count;
    Notes notes; /* about files that belong to no material */

    FileSet files;        /* every image and material file that was met, used or not */
    FileSet maybe_cooked; /* texture files that were taken for an earlier cook's, not for maps */
    const char **folders; /* each that was searched */
    int folder_count;
    ListedModel *models;
    int model_count;

    /* Kept between searches */
    const SearchRules *rules;
    MatchedImage *matched_images; /* in the search that is under way */
    int matched_image_count;
    AppearanceCache appearances;
    Listing tile_folders[ROLE_COUNT]; /* where each role's UDIM tiles were last looked for */
} MaterialList;

/* Adds an empty material. NULL when memory runs out. */
Material *material_list_add(MaterialList *list);

/* Adds a material that has only a problem. Fails only when memory runs out. */
bool material_list_add_problem(MaterialList *list, const char *path, const Error *problem,
                               Error *error);

/* Removes the materials from `first` on. */
void material_list_truncate(MaterialList *list, int first);

/* Call after a cook into `passed_over`, so that the next search need not decode again the images
 * whose names left doubt. */
void material_list_remember(const MaterialList *list);

void material_list_free(MaterialList *list);

#endif
