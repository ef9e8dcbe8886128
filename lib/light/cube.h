/* Cube maps of linear light, laid out as Direct3D and OpenGL define them. See docs/environments.md.
 */
#ifndef BURNISH_LIGHT_CUBE_H
#define BURNISH_LIGHT_CUBE_H

#include "base/vec3.h"
#include "block/texture.h"

enum { LARGEST_CUBE = 4096 };

typedef struct {
    int size;
    Vec3 *texels; /* [face][row][column], in the order +X -X +Y -Y +Z -Z */
} Cube;

bool cube_create(Cube *cube, int size, Error *error);
void cube_free(Cube *cube);

static inline Vec3 *cube_row(const Cube *cube, int face, int y)
{
    return cube->texels + (size_t)(face * cube->size + y) * (size_t)cube->size;
}

/* A float RGB image that shares the cube's memory. */
Image cube_face_image(const Cube *cube, int face);

/* From -1 to 1 across a face, at a position counted in texels. */
static inline float face_coordinate(float position, int size)
{
    return 2 * position / (float)size - 1;
}

/* The point of the cube of side 2 at (u, v) on a face. u runs right and v down. */
Vec3 cube_point(int face, float u, float v);
Vec3 cube_texel_direction(int size, int face, int x, int y);
float cube_texel_solid_angle(int size, int x, int y);

typedef struct {
    int face, x, y;
} CubeTexel;

/* The texel that a direction passes through. */
CubeTexel cube_texel_at(int size, Vec3 direction);

/* Bilinear, and continuous from face to face. The direction need not be of unit length. */
Vec3 cube_sample(const Cube *cube, Vec3 direction);

/* Over the sphere. */
Vec3 cube_mean(const Cube *cube);

#endif
