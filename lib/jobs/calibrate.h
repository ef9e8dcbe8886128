/* The job of `calibrate`: makes a surface's albedo and specular maps from photographs of it. */
#ifndef BURNISH_JOBS_CALIBRATE_H
#define BURNISH_JOBS_CALIBRATE_H

#include "color/checker.h"
#include "pipeline/job.h"

typedef struct {
    const char *photograph; /* cross-polarised, if there is a parallel one */
    const char *parallel;   /* or NULL */
    const char *chart;      /* another photograph that shows the chart, or NULL */
    bool has_corners;
    float corners[4][2]; /* around the patches, in pixels, in order either way round */
    const char *name, *folder;
} CalibrationRequest;

/* Fills in `patches` and `calibration` if the request has corners. */
bool calibrate_photograph(const Runtime *runtime, const CalibrationRequest *request,
                          Patch patches[PATCHES], Calibration *calibration, Job *job, Error *error);

#endif
