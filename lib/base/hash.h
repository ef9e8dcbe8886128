/* XXH3 in 128 bits: fast, and safe against accidents but not against an attacker. */
#ifndef BURNISH_BASE_HASH_H
#define BURNISH_BASE_HASH_H

#include "base/error.h"

typedef struct {
    uint64_t high, low;
} Hash;

enum { HASH_DIGITS = 32 };

typedef struct {
    char text[HASH_DIGITS + 1];
} HashText;

Hash hash_bytes(const void *data, size_t size);
bool hash_file(const char *path, Hash *hash, Error *error);
HashText hash_text(Hash hash);

static inline bool hash_equal(Hash a, Hash b)
{
    return a.high == b.high && a.low == b.low;
}

#endif
