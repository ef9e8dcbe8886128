/* Reads the names in one folder together, since a name's neighbours tell where its stem ends. */
#ifndef BURNISH_DISCOVER_FOLDER_NAMES_H
#define BURNISH_DISCOVER_FOLDER_NAMES_H

#include "discover/material_list.h"
#include "discover/naming.h"

/* Why an image is no map. */
typedef enum {
    STRAY_NOT, /* it is one, as far as is known yet */
    STRAY_NO_ROLE,
    STRAY_FORMAT,
    STRAY_OTHER_KIND,    /* a preview, a cavity map or the like */
    STRAY_NO_SET,        /* its word often means something else, and no other map backs it */
    STRAY_WRONG_PIXELS,  /* it does not look like what its name suggests */
    STRAY_AMBIGUOUS,     /* it looks like several things that its name suggests */
    STRAY_UNREADABLE,    /* so its pixels could not settle the doubt */
    STRAY_SPARE_PICTURE, /* it bears the name of a set that has an albedo */
    STRAY_SPARE_VERSION, /* a second version of one map, such as rock_normal_old */
} StrayCause;

typedef struct {
    const char *file;
    const char *name; /* the file's, less its extension and any tile's number */
    int tile;         /* 0 for none */
    StrayCause stray;

    NameReading reading;
    const char *stem; /* the name of its material, or for a stemless file what follows that */
    const char *key;  /* the stem with all separators alike */
    Meaning meaning;  /* the one that was settled on */
    bool was_doubted; /* so its name alone did not settle that */
    bool is_used;

    bool was_looked_at, could_be_read;
    Appearance appearance;
} NamedFile;

/* When memory runs out, the functions that take a Folder set `scratch->failed` and carry on. */
typedef struct {
    MaterialList *list;
    Arena *scratch;
    const char *path;
    NamedFile *files; /* in the order of their keys, with the strays last */
    int count;
    bool has_tiles;
} Folder;

/* Fills in the files, and chooses each one's reading. False when memory runs out. */
bool folder_read_names(Folder *folder, const char *const *files, int count);

/* Decodes the file at most once. NULL if it cannot be read. */
const Appearance *folder_look_at(Folder *folder, NamedFile *file);

#endif
