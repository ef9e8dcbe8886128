/* Names for folders and materials that do not depend on how a command spelt their paths.
 *
 * A place is a path from the top of the file system, in valid UTF-8, with "/" before each part and
 * no "." or "..". The top itself is "". Links are not followed, so a linked folder keeps its place
 * in the tree that links to it. Functions give NULL when memory runs out, or if given NULL. */
#ifndef BURNISH_VALIDATE_PLACES_H
#define BURNISH_VALIDATE_PLACES_H

#include "material/material.h"

/* A relative path is taken from the working folder. */
const char *place_of_path(Arena *arena, const char *path);

/* The place of its folder, or of its glTF file, and then its name. */
const char *place_of_material(Arena *arena, const Material *material);

/* Where a relative path leads from `folder`. */
const char *place_join(Arena *arena, const char *folder, const char *relative);

/* The relative path from `folder` to `place`, which is "." if they are the same. */
const char *place_seen_from(Arena *arena, const char *folder, const char *place);

/* The innermost place that both are within. */
const char *place_in_common(Arena *arena, const char *a, const char *b);

/* Whether `place` is `folder`, or lies anywhere below it. */
bool place_is_within(const char *place, const char *folder);

#endif
