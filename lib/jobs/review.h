/* Validates a library of materials, and draws and fixes what it finds. */
#ifndef BURNISH_JOBS_REVIEW_H
#define BURNISH_JOBS_REVIEW_H

#include "chart/report.h"
#include "cook/settings.h"
#include "discover/discover.h"
#include "pipeline/job.h"

/* Each path may be NULL. */
typedef struct {
    const char *heat_map_folder, *fix_folder;
    const char *html, *junit;
} ReviewOutputs;

typedef struct {
    Material material; /* as it was read */
    bool ok;
    Error error;
    Findings findings;
    Figures figures;
    bool fixed;
    Findings remaining; /* in the corrected copy */
    Job job;
} Review;

/* Gives a review for each material, in the list's arena, to free with reviews_free even after a
 * failure. The reports go into `reports`. */
bool review_library(const Runtime *runtime, const Settings *settings, MaterialList *list,
                    const ReviewOutputs *outputs, Review **reviews, Job *reports, Error *error);
void reviews_free(Review *reviews, int count);

#endif
