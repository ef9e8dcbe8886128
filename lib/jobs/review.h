/* Validates a library of materials, and draws and fixes what it finds. */
#ifndef BURNISH_JOBS_REVIEW_H
#define BURNISH_JOBS_REVIEW_H

#include "chart/report.h"
#include "cook/settings.h"
#include "discover/discover.h"
#include "pipeline/job.h"
#include "validate/baseline_run.h"

/* Each path may be NULL. */
typedef struct {
    const char *heat_map_folder, *fix_folder;
    const char *html, *junit;
    const char *baseline;     /* to read, and compare the findings with */
    const char *new_baseline; /* to write */
} ReviewOutputs;

typedef struct {
    Material material; /* as it was read */
    bool ok;
    Error error;
    Findings findings;
    BaselineEntries mended;
    Figures figures;
    Buffer thumbnail;
    bool fixed;
    Findings remaining; /* in the corrected copy */
    Job job;
} Review;

/* Starts as {0}. Most of it lies in the material list's arena. */
typedef struct {
    Review *reviews; /* one for each material */
    int count;
    BaselineOutcome baseline;
    Job reports;
} LibraryReview;

/* Free the result even after a failure, and before the list. */
bool review_library(const Runtime *runtime, const Settings *settings, MaterialList *list,
                    const ReviewOutputs *outputs, LibraryReview *result, Error *error);
void library_review_free(LibraryReview *result);

#endif
