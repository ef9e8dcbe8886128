/* Gives each material that a search found the settings of the project's overrides that match it. */
#ifndef BURNISH_PIPELINE_OVERRIDES_H
#define BURNISH_PIPELINE_OVERRIDES_H

#include "cook/settings.h"
#include "discover/material_list.h"

/* What the caller asked for, which counts for more than any override. */
typedef struct {
    bool (*store)(const void *context, Settings *settings, Error *error);
    const void *context;
} Flags;

/* Call once, after the search, with settings that hold the flags already. Then settings_for gives
 * each material's own, which live in the list's arena, and whose profile has their `format`. */
bool overrides_apply(MaterialList *list, Settings *settings, Flags flags, Error *error);

#endif
