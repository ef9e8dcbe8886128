/* Steers a level's error to just within the tolerance, while encoding most of it only once.
 *
 * A large level is encoded in interleaved parts, and measured after each. What the earlier parts
 * spent decides the lambda of the next. The model is that each part adds to the squared error in
 * proportion to the root of its lambda. */
#ifndef BURNISH_SIZE_PACING_H
#define BURNISH_SIZE_PACING_H

#include "size/rdo.h"

typedef struct {
    int parts; /* 1 or RDO_STRIPES */
    double tolerance;
    double floor;              /* the error of the ordinary encoder */
    double roots[RDO_STRIPES]; /* of each part's scale on the planned lambdas */
    unsigned done;             /* a bit for each part */
    int rises, falls;          /* corrections so far */
    double failed_root; /* the least at which a complete level was past the tolerance, or 0 */
    int risen_part;     /* the last to rise in a level that was within it */
    double root_before_rise;
} Pacing;

Pacing pacing_begin(int parts, double tolerance, double floor);

/* Given the level's present error, returns the part to encode at its new root, or -1 at the end. */
int pacing_next(Pacing *pacing, double error);

/* The scale that would have suited all the parts alike. */
double pacing_mean_scale(const Pacing *pacing);

/* A level's error is measured at sample points, so it must end a little below the tolerance. */
#define HIGHEST_SHARE 0.985

#endif
