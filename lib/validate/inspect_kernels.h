/* Judges texels. Each kernel gives planes of values, and for each rule a plane of excess: zero
 * where the texel is fine or not judged, and else how far out it is. */
#ifndef BURNISH_VALIDATE_INSPECT_KERNELS_H
#define BURNISH_VALIDATE_INSPECT_KERNELS_H

#include "image/row.h"

/* Linear, and widened by the noise that the maps may have. */
typedef struct {
    bool has_specular; /* else the metallic workflow */
    float albedo_low, albedo_high;
    float dielectric_low, dielectric_high;
    float metal_low, metal_diffuse_high;
    float energy_high;
    float metallic_slack; /* from 0 and from 1 */
    float length_low, length_high;
    bool has_z;
} Limits;

/* Above the dielectrics, this much of the way to the metals is still no error: dirt and oxide. */
#define IMPLAUSIBLE_LOW 0.2f
#define IMPLAUSIBLE_HIGH 0.4f

/* Metalness is the metallic map, or the luminance of the specular one. */
enum {
    IN_ALBEDO = 0,
    IN_JUDGED = 3, /* 1 for a texel that is used and not clear */
    IN_METALNESS,
    IN_LEFT,
    IN_RIGHT,
    IN_ABOVE,
    IN_BELOW,
    IN_SPECULAR, /* three more, in that workflow */
};

enum {
    OUT_JUDGED,
    OUT_DIELECTRIC_ALBEDO, /* its brightest channel, or negative for other texels */
    OUT_DIELECTRIC_LUMINANCE,
    OUT_METALNESS,
    OUT_TOO_DARK,
    OUT_TOO_BRIGHT,
    OUT_METAL_TOO_DARK,
    OUT_BETWEEN,         /* neither dielectric nor metal */
    OUT_METAL_LUMINANCE, /* negative for other texels */
    METALLIC_WORKFLOW_PLANES,
    OUT_SPECULAR_TOO_LOW = METALLIC_WORKFLOW_PLANES,
    OUT_METAL_DIFFUSE,
    OUT_METAL_HAS_DIFFUSE,
    OUT_ENERGY,
    OUT_TOO_MUCH_ENERGY,
    SPECULAR_WORKFLOW_PLANES
};

DECLARE_KERNEL(RowKernel, inspect_reflectance);

/* From JUDGED and then the stored normal's two or three planes. */
enum {
    OUT_STORED_X = 1,
    OUT_STORED_Y,
    OUT_LENGTH,
    OUT_UNIT_Z,
    OUT_WRONG_LENGTH,
    OUT_BACKFACING,
    NORMAL_PLANES
};

DECLARE_KERNEL(RowKernel, inspect_normals);

/* From JUDGED and the gloss as stored. */
enum { OUT_GLOSS = 1, OUT_CLIPPED, GLOSS_PLANES };

DECLARE_KERNEL(RowKernel, inspect_gloss);

/* From an opacity and a mask. */
DECLARE_KERNEL(RowKernel, find_judged);
DECLARE_KERNEL(RowKernel, take_luminance);

#endif
