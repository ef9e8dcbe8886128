/* The materials that lie directly in one folder: its material files, sets of maps and models. */
#ifndef BURNISH_DISCOVER_FOLDER_MATERIALS_H
#define BURNISH_DISCOVER_FOLDER_MATERIALS_H

#include "discover/material_list.h"

typedef struct {
    const char *path;
    const char *subfolder;  /* below the folder that is being searched, or "" */
    const char *in_project; /* as path_in_project gives it, or NULL without a project */
    const char **names;     /* sorted, without those that are hidden or ignored */
    int count;
    bool holds_cooked_files; /* so its DDS and KTX2 files are no maps */
    Arena *scratch;          /* lasts while the search is in the folder */
} FolderContents;

/* These add what cannot be read as a material with a `problem`, and fail only when memory runs out.
 */

/* `claims` are the files that material files and models name, which no set may use again. */
bool add_folder_materials(MaterialList *list, const FolderContents *folder, FileSet *claims,
                          Error *error);

/* A material file or a model. */
bool add_file_materials(MaterialList *list, const char *path, Error *error);

#endif
