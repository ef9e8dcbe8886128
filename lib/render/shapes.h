/* The preview's shapes, as a camera that looks along +Z sees them, with +X right and +Y up. */
#ifndef BURNISH_RENDER_SHAPES_H
#define BURNISH_RENDER_SHAPES_H

#include "base/names.h"
#include "base/vec3.h"

typedef enum {
    SHAPE_SPHERE,   /* of radius 1 in a parallel view; one tile spans the half that shows */
    SHAPE_PLANE,    /* tilted away in perspective, and filling the picture */
    SHAPE_CYLINDER, /* upright, in a parallel view from a little above */
} Shape;

extern const Names SHAPE_NAMES;

typedef struct {
    Vec3 normal, right, up; /* the tangent frame: the texture's right and its top */
    Vec3 view;              /* to the camera */
    float u, v;             /* in tiles; v runs down */
} Hit;

/* The picture runs from -1 to 1, with y up. False where the shape is not. */
bool shape_hit(Shape shape, float x, float y, Hit *hit);

#endif
