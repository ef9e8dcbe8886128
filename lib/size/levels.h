/* Encodes the chosen options level by level, and holds each level to the tolerance by measuring it.
 */
#ifndef BURNISH_SIZE_LEVELS_H
#define BURNISH_SIZE_LEVELS_H

#include "size/budget.h"
#include "size/shrink.h"

typedef struct {
    double worst;           /* the error of the worst level, by any of its bounds */
    double top_error;       /* the shading error of the top level */
    bool must_choose_again; /* it stopped at a level that other options might bring within bounds */
} GroupOutcome;

/* Fills the group's entries of `shrunk`, which the caller frees even after a failure. A
 * `first_level` above zero makes a quick trial of the small levels alone. */
bool encode_levels(const SizeSearch *search, const StorageChoice choices[MOST_TEXTURES],
                   int first_level, ShrunkTexture shrunk[MOST_TEXTURES], GroupOutcome *outcome,
                   Error *error);

#endif
