#include "image/half.h"

#include <math.h>
#include <string.h>

enum {
    SIGN = 0x8000,
    EXPONENT = 0x7C00,
    MANTISSA = 0x03FF,
    DROPPED_BITS = 23 - 10,
    BIAS_DIFFERENCE = (127 - 15) << 23,
};

uint16_t half_from_float(float value)
{
    if (isnan(value))
        return 0;
    uint32_t sign = signbit(value) ? SIGN : 0;
    float size = fabsf(value) < LARGEST_HALF ? fabsf(value) : LARGEST_HALF;
    if (size < 0x1p-14f) /* subnormal halves are whole multiples of 2^-24 */
        return (uint16_t)(sign | (uint32_t)lrintf(size * 0x1p24f));
    uint32_t bits;
    memcpy(&bits, &size, sizeof bits);
    bits -= BIAS_DIFFERENCE;
    bits += (1u << (DROPPED_BITS - 1)) - 1 + (bits >> DROPPED_BITS & 1);
    return (uint16_t)(sign | bits >> DROPPED_BITS);
}

float half_to_float(uint16_t half)
{
    float size;
    if ((half & EXPONENT) == 0) {
        size = (float)(half & MANTISSA) * 0x1p-24f;
    } else if ((half & EXPONENT) == EXPONENT) {
        size = half & MANTISSA ? NAN : INFINITY;
    } else {
        uint32_t bits = ((uint32_t)(half & ~SIGN) << DROPPED_BITS) + BIAS_DIFFERENCE;
        memcpy(&size, &bits, sizeof size);
    }
    return half & SIGN ? -size : size;
}
