/* Which of six pictures is which face of a cube, and which way up. */
#ifndef BURNISH_LIGHT_FACES_H
#define BURNISH_LIGHT_FACES_H

#include "light/cube.h"

typedef enum {
    FACES_UNNAMED,
    FACES_NAMED_BY_AXIS, /* "px", "neg_y" and the like */
    FACES_NAMED_BY_SIDE, /* "left", "ft" and the like, on whose meaning programs disagree */
} FaceNaming;

/* Gives each path's face. If the names do not tell all six apart, that is its place in the list. */
FaceNaming faces_from_names(const char *const paths[CUBE_FACES], int faces[CUBE_FACES]);

/* For faces named by side: if they meet far better under another program's convention, moves them
 * there and returns what it is. Otherwise returns NULL. */
const char *faces_follow_seams(Cube *cube);

/* From a column of faces as OpenEXR's `envmap = cube` has them, in float RGB. */
bool faces_from_openexr(const Image *column, Cube *cube, Error *error);

#endif
