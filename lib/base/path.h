/* Paths as text. Nothing here touches the file system. */
#ifndef BURNISH_BASE_PATH_H
#define BURNISH_BASE_PATH_H

#include "base/arena.h"

bool path_is_separator(char c);
bool path_is_absolute(const char *path);

/* The last component of "a/b.png" is "b.png"; its extension is ".png", or "" without one. */
const char *path_name(const char *path);
const char *path_extension(const char *path);

/* These return NULL when memory runs out, or when they are given NULL. */

/* The folder that holds `path`, which is "" for a bare name. */
const char *path_folder(Arena *arena, const char *path);
/* `name` as seen from `folder`. Either may be "", and an absolute name stands alone. */
const char *path_join(Arena *arena, const char *folder, const char *name);
/* "a/b.png" and "_1" give "a/b_1.png". */
const char *path_with_suffix(Arena *arena, const char *path, const char *suffix);

/* Whether `name` can be part of a file's name on any system without leading to another folder. */
bool path_is_plain_name(const char *name);

#endif
