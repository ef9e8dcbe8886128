/* Resamples skies into cubes. Each texel is the mean over its solid angle, so that a sun of one
 * texel keeps its energy wherever it lies. */
#ifndef BURNISH_LIGHT_PROJECTION_H
#define BURNISH_LIGHT_PROJECTION_H

#include "base/runtime.h"
#include "light/cube.h"

/* `panorama` is float RGB. Its middle is +Z, its top +Y, and +X lies to the right of the middle.
 * `size` is even. */
bool cube_from_panorama(const Runtime *runtime, const Image *panorama, int size, Cube *cube,
                        Error *error);

/* The direction through a place of a panorama, from 0 to 1 each way. */
Vec3 panorama_direction(double u, double v);

bool cube_resize(const Runtime *runtime, const Cube *source, int size, Cube *cube, Error *error);

#endif
