/* One direction or one colour, for code that is not worth a kernel. */
#ifndef BURNISH_BASE_VEC3_H
#define BURNISH_BASE_VEC3_H

#include <math.h>

typedef union {
    struct {
        float x, y, z;
    };
    float at[3];
} Vec3;

static inline Vec3 vec3(float x, float y, float z)
{
    return (Vec3){{x, y, z}};
}

static inline Vec3 vec3_all(float value)
{
    return vec3(value, value, value);
}

static inline Vec3 vec3_load(const float *values)
{
    return vec3(values[0], values[1], values[2]);
}

static inline Vec3 vec3_add(Vec3 a, Vec3 b)
{
    return vec3(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline Vec3 vec3_sub(Vec3 a, Vec3 b)
{
    return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline Vec3 vec3_mul(Vec3 a, Vec3 b)
{
    return vec3(a.x * b.x, a.y * b.y, a.z * b.z);
}

static inline Vec3 vec3_scale(Vec3 a, float factor)
{
    return vec3(a.x * factor, a.y * factor, a.z * factor);
}

static inline Vec3 vec3_mix(Vec3 from, Vec3 to, float share)
{
    return vec3_add(from, vec3_scale(vec3_sub(to, from), share));
}

static inline float vec3_dot(Vec3 a, Vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b)
{
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline float vec3_length(Vec3 a)
{
    return sqrtf(vec3_dot(a, a));
}

/* The zero vector stays zero. */
static inline Vec3 vec3_normalize(Vec3 a)
{
    float length = vec3_length(a);
    return length > 0 ? vec3_scale(a, 1 / length) : a;
}

/* `direction` mirrored about a unit normal; both point away from the surface. */
static inline Vec3 vec3_reflect(Vec3 direction, Vec3 normal)
{
    return vec3_sub(vec3_scale(normal, 2 * vec3_dot(direction, normal)), direction);
}

#endif
