/* Photographs as linear light: reading them, merging brackets, and unwrapping a chrome ball.
 * Results are float RGB. */
#ifndef BURNISH_LIGHT_PHOTOGRAPH_H
#define BURNISH_LIGHT_PHOTOGRAPH_H

#include "base/notes.h"
#include "base/runtime.h"
#include "base/vec3.h"
#include "image/image.h"

/* Makes any image float RGB with nothing below zero. Integers are taken for sRGB. */
bool image_make_light(const Runtime *runtime, const char *path, Image *image, Notes *notes,
                      Error *error);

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

/* A bracket that is one stop up saw twice the light. The result is as at zero stops. */
bool merge_brackets(const Runtime *runtime, const char *const *paths, const float *stops, int count,
                    Image *merged, Notes *notes, Error *error);

/* In a photograph's pixels. */
typedef struct {
    float x, y, radius;
} Circle;

/* The direction through a place of a panorama, from 0 to 1 each way. */
Vec3 panorama_direction(double u, double v);

/* The camera is far away and looks along +Z, with +Y up. */
bool unwrap_ball(const Runtime *runtime, const Image *photograph, Circle ball, float reflectance,
                 int width, Image *panorama, Error *error);

#endif
