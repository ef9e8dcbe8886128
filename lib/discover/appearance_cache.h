/* Remembers what images looked like, so that a cook with nothing to do decodes none of them. */
#ifndef BURNISH_DISCOVER_APPEARANCE_CACHE_H
#define BURNISH_DISCOVER_APPEARANCE_CACHE_H

#include "base/arena.h"
#include "base/hash.h"
#include "discover/appearance.h"

/* In an output folder, for what was cooked into it. */
#define RECORDS_FOLDER ".burnish"

typedef struct {
    Hash stamp; /* of the file's identity, size and times */
    Appearance appearance;
} KnownAppearance;

/* Starts as {0}. */
typedef struct {
    Arena arena;
    bool is_loaded;
    KnownAppearance *stored; /* as the output folder had them, sorted */
    int stored_count;
    KnownAppearance *decoded; /* in this search */
    int decoded_count;
} AppearanceCache;

/* Decodes the image, unless `output_folder` (which may be NULL) remembers it as it is now. */
bool appearance_of_file(AppearanceCache *cache, const char *output_folder, const char *path,
                        Appearance *appearance, Error *error);

/* Stores what was decoded, if a cook has written to the folder. A failure only costs time later. */
void appearance_cache_save(const AppearanceCache *cache, const char *output_folder);

#endif
