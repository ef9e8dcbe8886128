/* A photographer's studio, for when the user has given no sky. */
#ifndef BURNISH_LIGHT_STUDIO_H
#define BURNISH_LIGHT_STUDIO_H

#include "base/runtime.h"
#include "light/cube.h"

/* Neutral in colour, so that it tints no material. It is lit for a camera that looks along +Z. */
bool studio_build(const Runtime *runtime, int size, Cube *cube, Error *error);

#endif
