/* Which texels are metal, in either workflow. Judging and fixing share it. */
#ifndef BURNISH_VALIDATE_TEXEL_CLASS_H
#define BURNISH_VALIDATE_TEXEL_CLASS_H

#include "color/srgb_vector.h"
#include "image/row_vector.h"
#include "validate/inspect_kernels.h"

typedef struct {
    vmask dielectric;
    vmask metal;   /* and not part of a border */
    vmask between; /* likewise */
} TexelClass;

VECTOR_FUNCTION vf brightest(vf3 color)
{
    return v_max(v_max(color.x, color.y), color.z);
}

/* A border differs from what lies on both sides of it, and one side is plainly metal or plainly
 * not. The edge of a half-metal patch is like the rest of the patch, and so is no border. */
VECTOR_FUNCTION vmask is_border(vf here, vf one_side, vf other_side, float low, float high)
{
    vf least = v_min(one_side, other_side), most = v_max(one_side, other_side);
    return v_above(v_min(v_abs(here - one_side), v_abs(here - other_side)), 0.03f) &
           (v_below(least, low) | v_above(most, high));
}

VECTOR_FUNCTION TexelClass classify(Row in, int x, const Limits *limits)
{
    vf here = row_load(in, IN_METALNESS, x);
    float low = limits->has_specular ? IMPLAUSIBLE_LOW : limits->metallic_slack;
    float high = limits->has_specular ? IMPLAUSIBLE_HIGH : 1 - limits->metallic_slack;
    if (limits->has_specular && low < limits->dielectric_high)
        low = limits->dielectric_high;
    vmask inner =
        v_not(is_border(here, row_load(in, IN_LEFT, x), row_load(in, IN_RIGHT, x), low, high) |
              is_border(here, row_load(in, IN_ABOVE, x), row_load(in, IN_BELOW, x), low, high));
    vmask dielectric = v_below(here, low), metal = v_not(dielectric) & v_above(here, high);
    vmask between = inner & v_not(dielectric | metal);
    if (!limits->has_specular)
        return (TexelClass){dielectric, metal, between};
    /* With no diffuse colour, a middling specular one is meant as a metal, and a lower one that is
     * still above any paint's is a clear gem, which has no albedo to judge. */
    vmask black = v_below(brightest(row_load3(in, IN_ALBEDO, x)), limits->metal_diffuse_high);
    return (TexelClass){dielectric & v_not(black & v_above(here, 0.07f)),
                        inner & (metal | (between & black)), between};
}

#endif
