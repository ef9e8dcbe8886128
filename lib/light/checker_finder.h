/* Reads a ColorChecker's patches from a photograph, and shows where it looked. */
#ifndef BURNISH_LIGHT_CHECKER_FINDER_H
#define BURNISH_LIGHT_CHECKER_FINDER_H

#include "color/checker.h"
#include "light/photograph.h"

typedef struct {
    const Image *photograph;
    bool is_bounded;
    float corners[4][2];
} CheckerView;

/* Tries the chart every way up, mirrored too, and both editions. Leaves the corners starting at
 * dark skin, then bluish green. Its messages leave the path to the caller. */
bool checker_calibrate(CheckerView *view, Patch patches[PATCHES], Calibration *calibration,
                       Error *error);

/* The chart, straightened and corrected, in 8-bit sRGB. Each sampled area has a frame, red if it is
 * clipped, and the published colour in its middle. */
bool checker_picture(const CheckerView *view, const Patch patches[PATCHES],
                     const Calibration *calibration, Image *picture, Error *error);

#endif
