/* Trims tags, such as a resolution, from the end of a name. */
#ifndef BURNISH_DISCOVER_NAME_TAGS_H
#define BURNISH_DISCOVER_NAME_TAGS_H

#include "discover/name_reading.h"

/* A name, and what has been trimmed from its end so far. */
typedef struct {
    const Conventions *conventions;
    const char *name;
    size_t end;
    NameTags tags;
    NamePart variant;
} Trimmed;

Trimmed untrimmed(const Conventions *conventions, const char *name);

/* Removes the last word if it is a tag. A name that is all tags keeps its first. */
bool trim_tag(Trimmed *name);

/* Stops at a role, since "map" is a tag but "mask_map" is a role. */
void trim_tags_to_role(Trimmed *name);

/* The reading whose role runs from `start` to where the trimming stopped. */
NameReading reading_at(const Trimmed *name, const Convention *convention, size_t start);

#endif
