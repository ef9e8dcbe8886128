/* A large cook's notes and findings, grouped by their codes, each with a count and an example. */
#ifndef BURNISH_CMD_COOK_SUMMARY_H
#define BURNISH_CMD_COOK_SUMMARY_H

#include "session.h"
#include "validate/findings.h"

typedef struct SummaryGroup SummaryGroup;

/* Starts as {0}. */
typedef struct {
    Arena arena;
    SummaryGroup *groups;
    int count;
    bool is_incomplete; /* memory ran out */
} Summary;

/* `material` is NULL for notes about files that belong to none. */
void summary_add_notes(Summary *summary, const Material *material, const Notes *notes);
void summary_add_findings(Summary *summary, const Material *material, const Findings *findings);

/* The gravest kinds come last, and within a kind the commonest first. */
void summary_print(Session *session, Summary *summary);
void summary_free(Summary *summary);

#endif
