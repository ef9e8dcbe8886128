/* Prints what a job read, remarked and wrote, and adds it to the JSON. */
#ifndef BURNISH_CMD_JOB_REPORT_H
#define BURNISH_CMD_JOB_REPORT_H

#include "pipeline/job.h"
#include "session.h"

void report_maps(Session *session, cJSON *result, const Material *material);
void report_notes(Session *session, cJSON *result, const Notes *notes);

/* The JSON list of the notes with their codes and arguments. report_notes includes it. */
void report_diagnostics(cJSON *result, const Notes *notes);

/* For JSON, before a file's path, and after a count of files. */
typedef struct {
    const char *key, *label, *counted;
} StateWords;

extern const StateWords OUTPUT_STATES[OUTPUT_STATE_COUNT];

/* Its notes, and the files that it wrote. */
void report_job(Session *session, cJSON *result, const Job *job);

/* All of the above for a command with one job, which it frees. Returns the entry. */
cJSON *report_single_job(Session *session, const char *name, bool ok, Job *job, const Error *error);

/* The same for a job on a material, whose maps it lists too. */
cJSON *report_material_job(Session *session, const Material *material, bool ok, Job *job,
                           const Error *error);

#endif
