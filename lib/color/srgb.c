#include "color/srgb.h"

#include "color/srgb_vector.h"

#include <stdio.h>
#include <stdlib.h>

float srgb_to_linear(float encoded)
{
    return v_srgb_to_linear(v_splat(encoded))[0];
}

float linear_to_srgb(float linear)
{
    return v_linear_to_srgb(v_splat(linear))[0];
}

int linear_to_srgb8(float linear)
{
    return (int)v_round(v_splat(255.0f * linear_to_srgb(linear)))[0];
}

float luminance(const float linear[3])
{
    return v_luminance(v3_splat(linear[0], linear[1], linear[2]))[0];
}

bool srgb_parse_hex(const char *text, float linear[3])
{
    if (text[0] != '#' || strspn(text + 1, "0123456789abcdefABCDEF") != 6 || text[7] != '\0')
        return false;
    unsigned long packed = strtoul(text + 1, NULL, 16);
    for (int c = 0; c < 3; c++)
        linear[c] = srgb_to_linear((float)(packed >> (16 - 8 * c) & 0xFF) / 255.0f);
    return true;
}

void srgb_format_hex(const float linear[3], char text[8])
{
    snprintf(text, 8, "#%02x%02x%02x", (uint8_t)linear_to_srgb8(linear[0]),
             (uint8_t)linear_to_srgb8(linear[1]), (uint8_t)linear_to_srgb8(linear[2]));
}
