/* Cooks many materials into one output folder. */
#ifndef BURNISH_PIPELINE_BATCH_H
#define BURNISH_PIPELINE_BATCH_H

#include "discover/discover.h"
#include "pipeline/update.h"

typedef struct {
    const Material *material; /* as it was read */
    const Job *job;
    const Findings *findings;
    const Error *error; /* NULL if it could be read and written */
    bool stopped;       /* by a finding, under strict settings */
} CookResult;

typedef void CookReporter(void *context, const CookResult *result);

/* Gives a `problem` to any two materials that would write one file, on any file system. Without
 * settings, that is any two with one name in one subfolder. */
bool refuse_collisions(MaterialList *list, const Settings *settings, const char *folder,
                       Error *error);

typedef struct {
    int number, count; /* from 1 */
} Shard;

/* Drops the other shards' materials. A material's shard depends on its place in the output alone.
 */
bool keep_shard(MaterialList *list, Shard shard, Error *error);

/* Cooks `options->batch`, after refuse_collisions. Reports each material in the list's order, on
 * the calling thread. One that fails does not stop the others. */
bool cook_batch(const Runtime *runtime, const Settings *settings, const CookOptions *options,
                CookReporter *report, void *context, Error *error);

#endif
