/* The part of a project file that guides the search for materials: "suffixes", "ignore", and what
 * its "overrides" match. */
#ifndef BURNISH_DISCOVER_SEARCH_RULES_H
#define BURNISH_DISCOVER_SEARCH_RULES_H

#include "base/json.h"
#include "discover/conventions.h"

typedef struct {
    const char *glob;
    bool takes_images; /* it has "as", so the images that it matches are no maps */
} OverridePattern;

typedef struct {
    Conventions conventions;
    const char **ignore; /* globs */
    int ignore_count;
    OverridePattern *overrides;
    int override_count;
} SearchRules;

/* From a project file's JSON, or with NULL the built-in rules alone. NULL on failure. */
SearchRules *search_rules_parse(Arena *arena, const cJSON *project, Error *error);

/* The same, from the file's path. */
SearchRules *search_rules_read(Arena *arena, const char *project, Error *error);

/* `path` is as path_in_project gives it. */
bool search_rules_ignore(const SearchRules *rules, const char *path);
bool search_rules_take_image(const SearchRules *rules, const char *path);

/* The path of a file or folder that exists, as the project's globs see it: from the project file's
 * folder, or for one outside that, from the root. NULL when memory runs out. */
const char *path_in_project(Arena *arena, const char *project, const char *path);

#endif
