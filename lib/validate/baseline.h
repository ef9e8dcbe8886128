/* The findings that a library is known to have, so that only new or worse ones fail. */
#ifndef BURNISH_VALIDATE_BASELINE_H
#define BURNISH_VALIDATE_BASELINE_H

#include "validate/validate.h"

typedef struct {
    const char *material; /* its place below the root, such as "props/crate" */
    Rule rule;
    Role role;
    Severity severity;
    float share;  /* Finding.fraction */
    float amount; /* finding_amount() */
} BaselineEntry;

/* Starts as {0}. Its strings and entries belong to the arena that the functions are given. */
typedef struct {
    const char *root; /* the place of the library's top folder; see places.h */
    /* Outliers are judged by the library as it was recorded, so that a part of it can be checked
     * alone. */
    AlbedoNorm norm;
    BaselineEntry *entries;
    int count;
} Baseline;

/* Some of a baseline's entries, which lie together. */
typedef struct {
    const BaselineEntry *items;
    int count;
} BaselineEntries;

/* The entries come out sorted. */
bool baseline_read(Arena *arena, const char *path, Baseline *baseline, Notes *notes, Error *error);

/* Appends the text of a file that is to be saved as `path`. The entries must be sorted. */
void baseline_print(Arena *arena, const Baseline *baseline, const char *path, Buffer *text);

/* These are false when memory runs out. */
bool baseline_add(Arena *arena, Baseline *baseline, BaselineEntry entry);
bool baseline_add_findings(Arena *arena, Baseline *baseline, const char *material,
                           const Findings *findings);

/* Orders the entries by material and rule. The functions below need that. */
void baseline_sort(Baseline *baseline);

BaselineEntries baseline_entries_of(const Baseline *baseline, const char *material);

/* Sets each finding's `standing` by its material's entries. */
void baseline_compare(BaselineEntries recorded, Findings *findings);

/* Whether a recorded finding is there no more, though its rule is still on. */
bool baseline_is_mended(const BaselineEntry *entry, const Rules *rules, const Findings *findings);

/* If the root leads to none of the materials' `places`, the library may have moved away from its
 * baseline. The root then becomes the folder from which most of the recorded materials are found
 * again. False when memory runs out. */
bool baseline_follow_library(Arena *arena, Baseline *baseline, const char *const *places,
                             int count);

#endif
