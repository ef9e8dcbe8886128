/* The figures of `compare` and `cook --measure`. */
#ifndef BURNISH_CMD_MEASURE_REPORT_H
#define BURNISH_CMD_MEASURE_REPORT_H

#include "jobs/measure.h"
#include "session.h"

/* Prints a table, and adds `measurements` to the entry. */
void report_measurement(Session *session, cJSON *entry, const char *path,
                        const Measurement *measurement);

/* Prints a table, and adds `shading_error` to the entry. */
void report_shading_error(Session *session, cJSON *entry, const ShadingError *shading);

#endif
