/* Takes the sun and other bright sources out of a sky, to be lights of their own. */
#ifndef BURNISH_LIGHT_LIGHTS_H
#define BURNISH_LIGHT_LIGHTS_H

#include "light/photograph.h"

enum { MOST_LIGHTS = 64 };

typedef struct {
    Vec3 direction;  /* towards it */
    Vec3 irradiance; /* on a surface that faces it */
    float diameter;  /* in degrees, of an even disc with the same spread */
    float share;     /* of the sky's energy */
} Light;

/* Finds up to `*count` lights, strongest first, that are `contrast` times as bright as the sky's
 * mean, and paints them out of the panorama. What it loses is exactly what they hold. */
bool extract_lights(Image *panorama, float contrast, Light *lights, int *count, Error *error);

#endif
