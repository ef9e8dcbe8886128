/* From spectra to RGB: CIE observers and illuminants. */
#ifndef BURNISH_COLOR_CIE_H
#define BURNISH_COLOR_CIE_H

#include "base/names.h"
#include "color/primaries.h"

/* Spectra are sampled at every nanometre of this range. */
enum { FIRST_NM = 360, LAST_NM = 830, SPECTRUM_SAMPLES = LAST_NM - FIRST_NM + 1 };

typedef enum { OBSERVER_1931, OBSERVER_1964 } Observer;

extern const Names OBSERVER_NAMES;

typedef struct {
    double power[SPECTRUM_SAMPLES];
} Illuminant;

/* "d65", "d50", "a", "e", "f2", "f11", or a black body such as "3200K". */
bool illuminant_parse(const char *text, Illuminant *illuminant, Error *error);

/* What each nanometre of a reflectance adds to its colour. Each column sums to 1: the light's
 * white is adapted to the space's (Bradford), so a perfect mirror is white under any light. */
typedef struct {
    double rgb[SPECTRUM_SAMPLES][3];
    double luminance[SPECTRUM_SAMPLES];
    double importance[SPECTRUM_SAMPLES]; /* X + Y + Z, for judging what a table leaves out */
} ColorWeights;

void color_weights(const Illuminant *illuminant, Observer observer, RgbSpace space,
                   ColorWeights *weights);

/* D65, the 1931 observer and Rec.709. */
void color_weights_standard(ColorWeights *weights);

/* Zeroes the negatives, then divides by the largest channel if that exceeds 1. Returns whether
 * the colour was visibly out of gamut. */
bool clip_to_gamut(const float unclipped[3], float clipped[3]);

#endif
