/* Keeps Make from taking a name in a depfile for a pattern.
 *
 * Make reads rock[1] as rock1 where that exists, and as itself where nothing matches. Ninja always
 * reads it as itself, and knows no escape. So brackets are escaped only where Make needs it. */
#ifndef BURNISH_PIPELINE_WILDCARDS_H
#define BURNISH_PIPELINE_WILDCARDS_H

#include "base/arena.h"

typedef struct FolderListing FolderListing;

/* The folders that have been listed so far, so that each is listed once. Starts as {0}. */
typedef struct {
    FolderListing *latest;
} FolderListings;

/* `path` itself, or if Make could match it to another file, a pattern that matches only `path`.
 * NULL when memory runs out. Use one arena for all calls with the same `listings`. */
const char *escape_wildcards(Arena *arena, FolderListings *listings, const char *path);

#endif
