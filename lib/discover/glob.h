/* Patterns for paths, as a project file writes them.
 *
 * A pattern matches a whole path, whose parts are separated by "/". Within one part, "*" matches
 * any text, "?" any one character, and "[a-c]" or "[!a-c]" one character of a set. A part that is
 * "**" matches any number of parts, even none. The case of ASCII letters does not matter, a
 * backslash is a separator too, and parts that are empty or "." are passed over. */
#ifndef BURNISH_DISCOVER_GLOB_H
#define BURNISH_DISCOVER_GLOB_H

#include "base/error.h"

/* Refuses a pattern that is empty, has an unclosed set, or leads out of its folder with "..". */
bool glob_check(const char *pattern, Error *error);

/* Takes time in proportion to the product of the two lengths at most. */
bool glob_matches(const char *pattern, const char *path);

/* Whether the pattern matches the path, or any folder that the path is in. */
bool glob_covers(const char *pattern, const char *path);

#endif
