/* How far a texture's levels are from what they should be. */
#ifndef BURNISH_MIP_FIDELITY_H
#define BURNISH_MIP_FIDELITY_H

#include "base/runtime.h"
#include "mip/lobes.h"

/* A figure that does not apply is NaN. */
typedef struct {
    int width, height;
    double psnr;      /* in decibels against a peak of 1, and infinite for equal images */
    double angle;     /* RMS, in degrees */
    double highlight; /* RMS, from 0 to 1: see lobes.h */
} Fidelity;

typedef struct {
    int channels;    /* the first so many count */
    int normal_axes; /* 3 if RGB is a normal, 2 if Z must be computed, else 0 */
    bool hdr;        /* compare as x / (1 + x) */
} Comparing;

/* Of two RGBA images of one size. `difference` may be NULL; else it becomes a new image of the
 * differences times eight, with alpha's added to each colour's. */
bool compare_images(const Runtime *runtime, const Image *wanted, const Image *got, Comparing how,
                    Fidelity *fidelity, Image *difference, Error *error);

/* Where a level keeps its normal's X, Y and Z and its gloss. Z may have no image. */
typedef struct {
    const Image *images[4];
    int channels[4];
} LobePlaces;

/* Over a fixed sample of the level's texels. */
double highlight_error(const Runtime *runtime, const Lobes *top, const LobePlaces *level);

#endif
