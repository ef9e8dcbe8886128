/* The job of `preview --tolerances`: cooks a material at each, in memory, and draws the results. */
#ifndef BURNISH_JOBS_TOLERANCES_H
#define BURNISH_JOBS_TOLERANCES_H

#include "chart/tolerances.h"
#include "jobs/preview.h"

/* The caller sets the tolerances, in rising order. The columns are the source, a cook without a
 * tolerance, and then one for each. Their text lasts as long as the job. */
typedef struct {
    float tolerances[MOST_TOLERANCES];
    int count;
    ToleranceColumn columns[MOST_TOLERANCE_COLUMNS];
} ToleranceChart;

bool write_tolerance_chart(const PreviewRequest *request, const Material *material,
                           ToleranceChart *chart, Job *job, Error *error);

#endif
