/* Unwraps a photograph of a chrome ball into a panorama. */
#ifndef BURNISH_LIGHT_BALL_H
#define BURNISH_LIGHT_BALL_H

#include "light/photograph.h"

/* In a photograph's pixels. */
typedef struct {
    float x, y, radius;
} Circle;

/* The camera is far away and looks along +Z, with +Y up. */
bool unwrap_ball(const Runtime *runtime, const Image *photograph, Circle ball, float reflectance,
                 int width, Image *panorama, Error *error);

/* `given` is NULL for a ball that just fills the picture. Its messages leave the path to the
 * caller. */
bool find_ball(const Image *photograph, const Circle *given, Circle *ball, Error *error);

#endif
