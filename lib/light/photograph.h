/* Photographs as linear light, in float RGB. */
#ifndef BURNISH_LIGHT_PHOTOGRAPH_H
#define BURNISH_LIGHT_PHOTOGRAPH_H

#include "base/notes.h"
#include "base/runtime.h"
#include "base/vec3.h"
#include "format/image_color.h"

/* Makes any image float RGB with nothing below zero. Without a profile, integers are sRGB. */
bool image_make_light(const Runtime *runtime, const char *path, Image *image, ImageColor color,
                      Notes *notes, Error *error);

/* `is_bounded`, which may be NULL, says whether the file held integers, and so clips at 0 and 1. */
bool photograph_read(const Runtime *runtime, const char *path, Image *image, bool *is_bounded,
                     Notes *notes, Error *error);

bool check_same_size(const char *path, const Image *image, const char *other_path,
                     const Image *other, Error *error);

static inline Vec3 *photograph_row(const Image *image, int y)
{
    return image_row(image, y);
}

/* Bilinear, with texel middles at halves. */
Vec3 photograph_sample(const Image *image, float x, float y);

#endif
