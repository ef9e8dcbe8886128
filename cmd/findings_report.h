/* Prints validation's findings, for `validate` and `cook`. */
#ifndef BURNISH_CMD_FINDINGS_REPORT_H
#define BURNISH_CMD_FINDINGS_REPORT_H

#include "session.h"
#include "validate/findings.h"

cJSON *findings_json(const Findings *findings);

/* Prints each finding with its remedy, on standard output. One that a baseline knows gets a line,
 * which --quiet silences. */
void print_findings(Session *session, const Findings *findings);

/* A line for each, on standard error. */
void warn_of_findings(const Material *material, const Findings *findings, bool as_errors);

/* The command will exit 1, unless something worse happens. */
void report_failed_check(Session *session);

#endif
