/* IEEE 754 half-precision floats. */
#ifndef BURNISH_IMAGE_HALF_H
#define BURNISH_IMAGE_HALF_H

#include "base/common.h"

#define LARGEST_HALF 65504.0f

/* Rounds to the nearest, ties to even. Never gives infinity or NaN: large values stop at
 * LARGEST_HALF, and NaN becomes zero. */
uint16_t half_from_float(float value);
float half_to_float(uint16_t half);

#endif
