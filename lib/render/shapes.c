#include "render/shapes.h"

#define TILES_PER_RADIAN ((float)(1 / PI))

static bool hit_sphere(float x, float y, Hit *hit)
{
    float depth2 = 1 - x * x - y * y;
    if (depth2 <= 0)
        return false;
    float depth = sqrtf(depth2);
    hit->normal = vec3(x, y, -depth);
    hit->right = vec3_normalize(vec3(depth, 0, x));
    hit->view = vec3(0, 0, -1);
    hit->u = 0.5f + atan2f(x, depth) * TILES_PER_RADIAN;
    hit->v = acosf(y) * TILES_PER_RADIAN;
    return true;
}

static bool hit_plane(float x, float y, Hit *hit)
{
    const float spread = 0.5f, distance = 1.25f;
    Vec3 ray = vec3(spread * x, spread * y, 1), normal = vec3(0, 0.6f, -0.8f),
         up = vec3(0, 0.8f, 0.6f);
    Vec3 from_middle = vec3_sub(vec3_scale(ray, distance * normal.z / vec3_dot(ray, normal)),
                                vec3(0, 0, distance));
    hit->normal = normal;
    hit->right = vec3(1, 0, 0);
    hit->view = vec3_normalize(vec3_scale(ray, -1));
    hit->u = 0.5f + from_middle.x;
    hit->v = 0.5f - vec3_dot(from_middle, up);
    return true;
}

static bool hit_cylinder(float x, float y, Hit *hit)
{
    const float radius = 0.72f, half_height = 0.78f;
    const float sine = 0.28f, cosine = 0.96f; /* of its tilt towards the camera */
    Vec3 axis = vec3(0, cosine, -sine), front = vec3(0, -sine, -cosine);
    if (fabsf(x) >= radius)
        return false;
    float forward = sqrtf(radius * radius - x * x), height = (y + forward * sine) / cosine;
    float tiles_per_length = TILES_PER_RADIAN / radius;
    hit->view = vec3(0, 0, -1);
    if (height > half_height) { /* the lid */
        float toward = (half_height * cosine - y) / sine;
        hit->normal = axis;
        hit->right = vec3(1, 0, 0);
        hit->u = 0.5f + x * tiles_per_length;
        hit->v = 0.5f + toward * tiles_per_length;
        return toward > -forward;
    }
    hit->normal = vec3_scale(vec3_add(vec3(x, 0, 0), vec3_scale(front, forward)), 1 / radius);
    hit->right = vec3_cross(hit->normal, axis);
    hit->u = 0.5f + atan2f(x, forward) * TILES_PER_RADIAN;
    hit->v = 0.5f - height * tiles_per_length;
    return height > -half_height;
}

static const struct {
    const char *name;
    bool (*hit)(float x, float y, Hit *hit);
} SHAPES[] = {
    [SHAPE_SPHERE] = {"sphere", hit_sphere},
    [SHAPE_PLANE] = {"plane", hit_plane},
    [SHAPE_CYLINDER] = {"cylinder", hit_cylinder},
};
const Names SHAPE_NAMES = NAMES_OF(SHAPES);

bool shape_hit(Shape shape, float x, float y, Hit *hit)
{
    if (!SHAPES[shape].hit(x, y, hit))
        return false;
    hit->up = vec3_cross(hit->right, hit->normal);
    return true;
}
