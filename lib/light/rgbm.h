/* HDR in four 8-bit channels: light = (rgb * a * RGBM_RANGE)^2. */
#ifndef BURNISH_LIGHT_RGBM_H
#define BURNISH_LIGHT_RGBM_H

#include "base/common.h"
#include "base/vec3.h"

#define RGBM_RANGE 16.0f

/* The multiplier is rounded up to a whole code first, so that the colour makes up for its rounding.
 */
static inline float rgbm_encode(Vec3 *color)
{
    float peak = 0;
    for (int c = 0; c < 3; c++) {
        color->at[c] = saturate(sqrtf(color->at[c]) / RGBM_RANGE);
        peak = fmaxf(peak, color->at[c]);
    }
    float multiplier = fmaxf(ceilf(255 * peak), 1) / 255;
    *color = vec3_scale(*color, 1 / multiplier);
    return multiplier;
}

#endif
