/* The sorted names in a folder, kept so that many searches of it cost one read. */
#ifndef BURNISH_BASE_LISTING_H
#define BURNISH_BASE_LISTING_H

#include "base/arena.h"
#include "base/error.h"

/* Starts as {0}. */
typedef struct {
    Arena arena;
    const char *folder;
    const char **names;
    int count;
} Listing;

/* Does nothing if the listing is already of that folder. */
bool listing_read(Listing *listing, const char *folder, Error *error);
void listing_free(Listing *listing);

/* Where the names that start with the first `length` bytes of `prefix` begin, if there are any. */
int listing_seek(const Listing *listing, const char *prefix, size_t length);

#endif
