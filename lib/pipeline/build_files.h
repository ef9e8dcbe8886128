/* The stamp and the depfile, which tell a build system when to run the cook again.
 *
 * A build system runs it when a source is newer than the stamp. So the stamp is dated before the
 * cook's first read: a map that is saved while the cook runs is then newer, and is not lost. */
#ifndef BURNISH_PIPELINE_BUILD_FILES_H
#define BURNISH_PIPELINE_BUILD_FILES_H

#include "pipeline/sources_state.h"

typedef struct {
    const char *stamp, *depfile; /* either may be NULL */
    int64_t stamp_date;          /* set by build_files_begin */
} BuildFiles;

/* Fails if either file has a texture's name. */
bool build_files_check(const BuildFiles *files, Error *error);

/* Chooses the stamp's date. Call it before reading any source, folder or settings file. It waits
 * for one tick of the file system's clock: a few milliseconds, or up to two seconds on FAT. */
void build_files_begin(BuildFiles *files);

/* Writes both files after a cook without faults. `before` is from just before that cook. */
bool build_files_write(const BuildFiles *files, const Settings *settings,
                       const CookOptions *options, SourcesState before, Error *error);

#endif
