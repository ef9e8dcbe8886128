/* From the colour space that a file describes to linear light with sRGB's primaries. */
#ifndef BURNISH_COLOR_CONVERSION_H
#define BURNISH_COLOR_CONVERSION_H

#include "base/error.h"
#include "color/primaries.h"

enum { LARGEST_ICC_PROFILE = 64 << 20 };

#define DAMAGED_PROFILE "it is damaged"

/* What a file says of its colours. {0} is sRGB. */
typedef struct {
    const char *problem; /* why it cannot be used, if the reader knows already */
    Bytes icc;           /* an embedded profile, which overrides the primaries and gamma */
    bool has_primaries;
    Primaries primaries;
    double gamma; /* beside primaries: light is the sample to this power; 0 for sRGB's curve */
    bool is_premultiplied; /* the colours have been multiplied by alpha */
} ColorDescription;

/* What the samples to be converted are like. */
typedef struct {
    bool are_float; /* and so linear already, whatever curves a profile has */
    bool are_grey;
} ColorSamples;

/* Every 8-bit code falls on a step, and deeper ones are interpolated. */
enum { CURVE_STEPS = 255 * 16 };

typedef struct IccTransform IccTransform;

/* Samples go through the curves or the transform, if there is either, and then the matrix. */
typedef struct {
    char name[64];
    bool has_curves;
    float curves[3][CURVE_STEPS + 1];
    IccTransform *transform; /* for a profile made of look-up tables */
    float matrix[3][3], offset[3];
} ColorConversion;

/* `*conversion` is NULL if the colours are sRGB's to within rounding, or if the description cannot
 * be used, in which case `*problem` says why. Fails only for lack of memory. */
bool color_conversion_create(const ColorDescription *description, ColorSamples samples,
                             ColorConversion **conversion, const char **problem, Error *error);
void color_conversion_free(ColorConversion *conversion);

/* In place, on any thread. Integer samples come scaled to 0-1, and results are not clipped. */
void color_convert(const ColorConversion *conversion, float *const rgb[3], int count);

#endif
