/* Radiance pictures out (Ward, "Real Pixels", Graphics Gems II, 1991). stb_image_write's encoder
 * does not check its allocation, and mishandles values that the format cannot hold. */
#include "format/image_codecs.h"

#include <math.h>
#include <stdlib.h>

/* Three mantissas and their shared exponent. Readers commonly take a mantissa at its face value,
 * so it is rounded to the nearest. */
static void encode_texel(const float *texel, int channels, uint8_t *planes, size_t width)
{
    enum { BIAS = 128, MANTISSA_BITS = 8 };
    const float greatest = 255 * 0x1p119f;
    float rgb[3];
    for (int c = 0; c < 3; c++)
        rgb[c] = fminf(fmaxf(texel[channels < 3 ? 0 : c], 0), greatest);
    float brightest = fmaxf(rgb[0], fmaxf(rgb[1], rgb[2]));
    int exponent;
    if (lrintf(256 * frexpf(brightest, &exponent)) > 255)
        exponent++;
    bool black = brightest == 0 || exponent <= -BIAS;
    for (size_t c = 0; c < 3; c++)
        planes[c * width] = black ? 0 : (uint8_t)lrintf(ldexpf(rgb[c], MANTISSA_BITS - exponent));
    planes[3 * width] = black ? 0 : (uint8_t)(exponent + BIAS);
}

static size_t run_length(const uint8_t *bytes, size_t count)
{
    size_t length = 1;
    while (length < count && length < 127 && bytes[length] == bytes[0])
        length++;
    return length;
}

/* A count above 128 repeats the next byte, and any other copies that many. */
static void append_runs(Buffer *out, const uint8_t *bytes, size_t count)
{
    enum { SHORTEST_RUN = 3 };
    for (size_t at = 0, length; at < count; at += length) {
        length = run_length(bytes + at, count - at);
        bool repeats = length >= SHORTEST_RUN;
        while (!repeats && length < 128 && at + length < count &&
               run_length(bytes + at + length, count - at - length) < SHORTEST_RUN)
            length++;
        buffer_append(out, &(uint8_t){(uint8_t)(repeats ? 128 + length : length)}, 1);
        buffer_append(out, bytes + at, repeats ? 1 : length);
    }
}

static void append_row(Buffer *out, const uint8_t *planes, size_t width)
{
    /* The format has runs only for these widths. */
    if (width >= 8 && width < 32768) {
        buffer_append(out, (uint8_t[]){2, 2, (uint8_t)(width >> 8), (uint8_t)width}, 4);
        for (size_t c = 0; c < 4; c++)
            append_runs(out, planes + c * width, width);
    } else {
        for (size_t i = 0; i < 4 * width; i++)
            buffer_append(out, planes + i % 4 * width + i / 4, 1);
    }
}

bool write_radiance(const Image *image, Buffer *out, Error *error)
{
    size_t width = (size_t)image->width;
    uint8_t *planes = calloc(width, 4);
    if (!planes)
        return FAIL_MEMORY(error);
    buffer_format(out, "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n", image->height,
                  image->width);
    const float *texel = image->pixels;
    for (int y = 0; y < image->height; y++) {
        for (size_t x = 0; x < width; x++, texel += image->channels)
            encode_texel(texel, image->channels, planes + x, width);
        append_row(out, planes, width);
    }
    free(planes);
    return true;
}
