/* Decides between a folder's glTF files and the names of its images. A model beside named maps is
 * usually a viewer's copy of the same material, but it knows what its images are. */
#ifndef BURNISH_DISCOVER_MODEL_CHOICE_H
#define BURNISH_DISCOVER_MODEL_CHOICE_H

#include "discover/folder_names.h"

/* What the names in a folder gave. */
typedef struct {
    bool is_firm;   /* some map's name alone gave its role */
    bool has_doubt; /* an image is left out or needed a look, or a set has a problem or no albedo */
    NameSet pairs;  /* each two maps that are in one material, with their roles */
    NameSet sure;   /* the files whose names alone gave their roles */
    FileSet images;
} NamesVerdict;

/* The folder's sets are the list's materials from `first_set` on. False when memory runs out. */
bool names_verdict(const Folder *folder, int first_set, NamesVerdict *verdict);

/* Whether the model reads an image of the folder that the names left in doubt, gave another role or
 * put in another material. When memory runs out, sets `folder->scratch->failed`. */
bool model_knows_better(const Folder *folder, const NamesVerdict *verdict, const char *model);

#endif
