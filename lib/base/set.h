/* Sets of files and of names, for a search that must not grow with the square of a library. */
#ifndef BURNISH_BASE_SET_H
#define BURNISH_BASE_SET_H

#include "base/arena.h"
#include "base/hash.h"

/* Each kind starts as {0}. Adding is false when memory runs out. */
typedef struct {
    Hash *slots; /* an open hash table, in which zero marks an empty slot */
    size_t capacity, count;
} HashSet;

/* Files, each under any of its names. A path that is NULL or leads nowhere adds nothing. */
typedef HashSet FileSet;
bool file_set_add(Arena *arena, FileSet *set, const char *path);
bool file_set_has(const FileSet *set, const char *path);

/* Names, in any letter case. */
typedef HashSet NameSet;
bool name_set_add(Arena *arena, NameSet *set, const char *name);
bool name_set_has(const NameSet *set, const char *name);

#endif
