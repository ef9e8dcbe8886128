/* Just enough of an ICC profile to tell whether it is sRGB, and else to name it. */
#ifndef BURNISH_FORMAT_ICC_H
#define BURNISH_FORMAT_ICC_H

#include "format/image_file.h"

/* Sets `facts->color_space` unless the profile says what burnish assumes: sRGB, which for float
 * samples may be its linear form. */
void icc_describe(const uint8_t *profile, size_t size, bool is_float, ImageFacts *facts);

#endif
