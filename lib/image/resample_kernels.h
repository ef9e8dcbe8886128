#ifndef BURNISH_IMAGE_RESAMPLE_KERNELS_H
#define BURNISH_IMAGE_RESAMPLE_KERNELS_H

#include "image/resample.h"

/* Computes output row `y` of one plane. `window` is the source row at down->first[y], and the rows
 * after it lie `row_step` floats apart. `scratch` holds one source plane. */
typedef void Resampler(const float *window, size_t row_step, const Taps *across, const Taps *down,
                       int y, float *out, float *scratch);
DECLARE_KERNEL(Resampler, resample_plane);

/* The same, but it takes the least of the taps in place of their weighted sum. */
DECLARE_KERNEL(Resampler, resample_lowest);

#endif
