/* What --tolerance chose: video memory, packed bytes and error. */
#ifndef BURNISH_CMD_SIZE_REPORT_H
#define BURNISH_CMD_SIZE_REPORT_H

#include "pipeline/job.h"
#include "session.h"

/* Sums the sizes of the job's textures that have them, and takes the largest of their errors. */
void sizes_add_job(TextureSizes *sum, const Job *job);

/* Adds the JSON keys, and prints a line that starts with `label`. Without sizes, it does nothing.
 */
void report_sizes(Session *session, cJSON *entry, const char *label, const TextureSizes *sizes);

#endif
