/* RGB spaces, as the chromaticities of their primaries and white. */
#ifndef BURNISH_COLOR_PRIMARIES_H
#define BURNISH_COLOR_PRIMARIES_H

#include "base/names.h"
#include "color/matrix.h"

typedef struct {
    double x, y;
} Chromaticity;

typedef struct {
    Chromaticity rgb[3], white;
} Primaries;

typedef enum { SPACE_REC709, SPACE_DISPLAY_P3, SPACE_REC2020, SPACE_ACESCG } RgbSpace;

extern const Names RGB_SPACE_NAMES;

Primaries rgb_space_primaries(RgbSpace space);

/* From the x and y of red, green, blue and white. */
Primaries primaries_from_list(const double xy[8]);

/* Whether they are Rec.709's, to within a file's rounding. */
bool primaries_are_srgb(const Primaries *primaries);

/* Whether they span a triangle with the white inside it. The functions below need that. */
bool primaries_are_usable(const Primaries *primaries);

/* With Y = 1 for white. */
Matrix primaries_to_xyz(const Primaries *primaries);

/* Keeps white white (Bradford). XYZ itself has no white of its own, so it is not adapted. */
Matrix primaries_to_srgb(const Primaries *primaries);

/* With `white` adapted to the space's (Bradford). */
Matrix xyz_to_rgb(Triple white, RgbSpace space);

#endif
