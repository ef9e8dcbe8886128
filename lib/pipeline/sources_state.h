/* Tells whether any file that a batch reads has changed, without opening one. */
#ifndef BURNISH_PIPELINE_SOURCES_STATE_H
#define BURNISH_PIPELINE_SOURCES_STATE_H

#include "pipeline/batch.h"

typedef struct {
    Hash fingerprint; /* of the files' names, sizes and times, and the materials' problems */
    int64_t newest;   /* the latest time at which one was modified */
} SourcesState;

SourcesState sources_state(const Settings *settings, const MaterialList *list);

#endif
