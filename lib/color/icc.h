/* ICC profiles, through Little CMS, for conversion.c. The intent is relative colorimetric. */
#ifndef BURNISH_COLOR_ICC_H
#define BURNISH_COLOR_ICC_H

#include "color/conversion.h"

/* Sets the conversion's name and its curves or transform, and gives the matrix that must follow
 * them. Returns why the profile cannot be used, or NULL. */
const char *icc_read(Bytes profile, ColorSamples samples, ColorConversion *conversion,
                     Matrix *to_srgb);

/* From stored samples to XYZ, in place. */
void icc_transform_apply(const IccTransform *transform, float *const planes[3], int count);
void icc_transform_free(IccTransform *transform);

/* Of the Little CMS that is loaded, as 2140 for 2.14. */
int icc_library_version(void);

#endif
