/* Sums and extremes of Rows, the same to the bit on any threads and instruction set. */
#ifndef BURNISH_IMAGE_STATISTICS_H
#define BURNISH_IMAGE_STATISTICS_H

#include "image/rows.h"

typedef struct {
    double sum;
    int64_t positive; /* samples above zero */
    float largest;    /* or zero if none is */
    int x, y;         /* of the first largest */
} PlaneStatistics;

/* Fills the entries of the planes whose bits are set in `planes`. */
bool rows_statistics(const Runtime *runtime, const Rows *rows, uint32_t planes,
                     PlaneStatistics *statistics, Error *error);

#endif
