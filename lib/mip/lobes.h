/* Highlights as lobes of half vectors, and how well one lobe stands for many.
 *
 * The truth for a mip texel is the mean of the top level's lobes beneath it. Its overlap with one
 * lobe is the integral of the root of their product (Bhattacharyya), and its error the root of what
 * that lacks of 1 (Hellinger). */
#ifndef BURNISH_MIP_LOBES_H
#define BURNISH_MIP_LOBES_H

#include "image/image.h"
#include "image/row.h"
#include "shading/gloss.h"

typedef struct {
    Image image; /* 16 bits: the normal as 0-1 in RGB, and the stored gloss in A */
    LobeModel model;
    GlossEncoding stored;
} Lobes;

/* One row of a level, as four planes like the channels of Lobes. */
typedef struct {
    Row row;
    int y, height;
} LobeRow;

/* Changes each lobe to the one that best overlaps those beneath. It starts as Toksvig's. */
typedef void LobeFitter(const Lobes *top, LobeRow level);
DECLARE_KERNEL(LobeFitter, fit_lobes);

/* The squared error of MOST_LANES texels, in any of a level's places. */
typedef struct {
    float x[MOST_LANES], y[MOST_LANES];
    float lobes[4][MOST_LANES];
    float squared_errors[MOST_LANES]; /* filled in */
    int width, height;
    uint32_t seed;
} LobeProbes;

typedef void LobeProber(const Lobes *top, LobeProbes *probes);
DECLARE_KERNEL(LobeProber, probe_lobes);

#endif
