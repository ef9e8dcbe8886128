/* Cooks many materials into one output folder. */
#ifndef BURNISH_COOK_BATCH_H
#define BURNISH_COOK_BATCH_H

#include "cook/cook.h"
#include "material/discover.h"

typedef struct {
    const Material *material; /* as it was read */
    const Job *job;
    const Findings *findings;
    const Error *error; /* NULL if it could be read and written */
} CookResult;

typedef void CookReporter(void *context, const CookResult *result);

/* Gives a `problem` to any two materials that would write one file, on any file system. Without a
 * profile, that is any two with one name in one subfolder. */
bool refuse_collisions(MaterialList *list, const Profile *profile, const char *folder,
                       Error *error);

/* Reports each material in the list's order, on the calling thread. One that fails does not stop
 * the others. Two that would write one file, on any file system, both fail before either writes. */
bool cook_batch(const Runtime *runtime, const Settings *settings, MaterialList *list,
                const char *folder, CookReporter *report, void *context, Error *error);

#endif
