#ifndef BURNISH_IMAGE_STATISTICS_KERNELS_H
#define BURNISH_IMAGE_STATISTICS_KERNELS_H

#include "image/statistics.h"

/* Adds row `y` of a plane to `statistics`. It overwrites the plane's padding. */
typedef void PlaneTally(float *plane, int width, int y, PlaneStatistics *statistics);
DECLARE_KERNEL(PlaneTally, tally_plane);

#endif
