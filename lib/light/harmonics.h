/* A sky as nine real spherical harmonics (Ramamoorthi and Hanrahan 2001), in the order
 * 1; y, z, x; xy, yz, 3z^2 - 1, xz, x^2 - y^2, each with its orthonormal factor. */
#ifndef BURNISH_LIGHT_HARMONICS_H
#define BURNISH_LIGHT_HARMONICS_H

#include "light/cube.h"

enum { HARMONICS = 9 };

typedef struct {
    Vec3 radiance[HARMONICS];
    Vec3 irradiance[HARMONICS]; /* over pi, so that it multiplies a diffuse colour */
} Harmonics;

Harmonics harmonics_of(const Cube *sky);

/* What multiplies one polynomial of the basis to make it orthonormal. */
double harmonic_factor(int index);

#endif
