/* The kernels behind green.h. */
#ifndef BURNISH_MATERIAL_GREEN_KERNELS_H
#define BURNISH_MATERIAL_GREEN_KERNELS_H

#include "image/row.h"

/* A row of slopes. USED is 1 where every texel beneath is to be read. */
enum { SLOPE_USED, SLOPE_X, SLOPE_Y, SLOPE_PLANES };

/* What the corner between four texels contributes. None is larger than 1, so that a seam counts for
 * no more than a faint bump does. */
enum {
    VOTE_FOR_UP, /* negative for down */
    VOTE_WEIGHT, /* 0 where the map is flat */
    /* Which diagonal the change follows, in the picture and between red and green. */
    VOTE_PICTURE_DIAGONAL,
    VOTE_COLOR_DIAGONAL,
    VOTE_OF_BOLD_RELIEF, /* as VOTE_FOR_UP, but near 0 where the relief is hard to see */
    VOTE_PLANES
};

/* From USED and a stored normal to slopes. Its parameter is a bool: whether Z is stored. */
DECLARE_KERNEL(RowKernel, slopes_from_stored);

/* Averages each 2x2 texels into `out`, which is half as wide. */
typedef void RowHalver(Row upper, Row lower, int planes, Row out);
DECLARE_KERNEL(RowHalver, halve_rows);

/* Adds the votes of the corners between two rows of slopes. The last column has no corner, and gets
 * values that mean nothing. */
typedef void VoteAdder(Row upper, Row lower, Row votes);
DECLARE_KERNEL(VoteAdder, add_green_votes);

#endif
