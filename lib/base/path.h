/* Paths as text. Nothing here touches the file system. */
#ifndef BURNISH_BASE_PATH_H
#define BURNISH_BASE_PATH_H

#include "base/arena.h"

bool path_is_separator(char c);

/* The last component of "a/b.png" is "b.png"; its extension is ".png", or "" without one. */
const char *path_name(const char *path);
const char *path_extension(const char *path);

/* These return NULL when memory runs out, or when they are given NULL. */

/* The folder that holds `path`, which is "" for a bare name. */
const char *path_folder(Arena *arena, const char *path);
/* "b" for "a/b.png". */
const char *path_stem(Arena *arena, const char *path);

/* `name` inside `folder`, whatever it looks like. Either may be "". */
const char *path_join(Arena *arena, const char *folder, const char *name);

/* A path that a user wrote, as seen from `folder`. One that is absolute on any system stands alone.
 */
const char *path_resolve(Arena *arena, const char *folder, const char *written);
/* "a/b.png" and "_1" give "a/b_1.png". */
const char *path_with_suffix(Arena *arena, const char *path, const char *suffix);

/* Whether `name` can be part of a file's name on any system without leading to another folder. */
bool path_is_plain_name(const char *name);

#endif
