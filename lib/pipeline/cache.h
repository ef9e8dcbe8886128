/* A store of cooked textures, by the hash of all that made them. Any number of processes and
 * machines may share one: an entry appears whole, by a rename, and is verified when it is read. */
#ifndef BURNISH_PIPELINE_CACHE_H
#define BURNISH_PIPELINE_CACHE_H

#include "base/arena.h"
#include "base/hash.h"

typedef struct {
    Bytes whole; /* for the caller to free; the others point into it */
    Bytes outcome, file;
} CacheEntry;

typedef enum { CACHE_MISS, CACHE_HIT, CACHE_DAMAGED } CacheAnswer;

CacheAnswer cache_get(const char *cache, Hash key, CacheEntry *entry);
bool cache_put(const char *cache, Hash key, Bytes outcome, Bytes file, Error *error);

typedef struct {
    uint64_t entries, bytes;
} CacheTally;

/* Removes the entries that were used longest ago until at most `limit` bytes are left. It touches
 * nothing but entries and abandoned temporary files. */
bool cache_trim(const char *cache, uint64_t limit, CacheTally *kept, CacheTally *removed,
                Error *error);

#endif
