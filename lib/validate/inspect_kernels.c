#include "validate/texel_class.h"

/* A value plane holds this for texels that it does not describe. */
#define NO_VALUE v_splat(-1.0f)

VECTOR_FUNCTION void store_excess(Row out, int plane, int x, vmask applies, vf excess)
{
    row_store(out, plane, x, v_keep(applies, v_at_least(excess, 0.0f)));
}

VECTOR_FUNCTION void inspect_specular(Row in, Row out, int x, const Limits *limits, vmask judged,
                                      vmask metal)
{
    vf3 diffuse = row_load3(in, IN_ALBEDO, x);
    vf energy = brightest(v3_add(diffuse, row_load3(in, IN_SPECULAR, x)));
    store_excess(out, OUT_SPECULAR_TOO_LOW, x, judged,
                 limits->dielectric_low - row_load(in, IN_METALNESS, x));
    row_store(out, OUT_METAL_DIFFUSE, x, v_select(metal, brightest(diffuse), NO_VALUE));
    store_excess(out, OUT_METAL_HAS_DIFFUSE, x, metal,
                 brightest(diffuse) - limits->metal_diffuse_high);
    row_store(out, OUT_ENERGY, x, energy);
    store_excess(out, OUT_TOO_MUCH_ENERGY, x, judged, energy - limits->energy_high);
}

void KERNEL(inspect_reflectance)(Row in, Row out, const void *parameters)
{
    const Limits limits = *(const Limits *)parameters;
    FOR_EACH_VECTOR (x, in.width) {
        vmask judged = v_above(row_load(in, IN_JUDGED, x), 0.0f);
        TexelClass kind = classify(in, x, &limits);
        vmask dielectric = judged & kind.dielectric, metal = judged & kind.metal;
        vf3 albedo = row_load3(in, IN_ALBEDO, x);
        vf peak = v_at_least(brightest(albedo), 0.0f),
           luminance = v_at_least(v_luminance(albedo), 0.0f);
        vf metalness = row_load(in, IN_METALNESS, x);
        vf metal_luminance = limits.has_specular ? metalness : luminance;
        vf from_pure = limits.has_specular
                           ? v_min(metalness - IMPLAUSIBLE_LOW, IMPLAUSIBLE_HIGH - metalness)
                           : v_min(metalness, 1.0f - metalness) - limits.metallic_slack;

        row_store(out, OUT_JUDGED, x, row_load(in, IN_JUDGED, x));
        row_store(out, OUT_DIELECTRIC_ALBEDO, x, v_select(dielectric, peak, NO_VALUE));
        row_store(out, OUT_DIELECTRIC_LUMINANCE, x, v_keep(dielectric, luminance + 1e-9f));
        row_store(out, OUT_METALNESS, x, metalness);
        row_store(out, OUT_METAL_LUMINANCE, x, v_select(metal, metal_luminance, NO_VALUE));
        store_excess(out, OUT_TOO_DARK, x, dielectric, limits.albedo_low - peak);
        store_excess(out, OUT_TOO_BRIGHT, x, dielectric, peak - limits.albedo_high);
        store_excess(out, OUT_METAL_TOO_DARK, x, metal, limits.metal_low - metal_luminance);
        store_excess(out, OUT_BETWEEN, x, judged & kind.between, from_pure);
        if (limits.has_specular)
            inspect_specular(in, out, x, &limits, judged, metal);
    }
}

void KERNEL(inspect_normals)(Row in, Row out, const void *parameters)
{
    const Limits limits = *(const Limits *)parameters;
    FOR_EACH_VECTOR (x, in.width) {
        vf weight = row_load(in, 0, x), stored_x = row_load(in, 1, x),
           stored_y = row_load(in, 2, x);
        vf3 normal = {.x = 2.0f * stored_x - 1.0f, .y = 2.0f * stored_y - 1.0f};
        normal.z = limits.has_z ? 2.0f * row_load(in, 3, x) - 1.0f
                                : v_sqrt(v_at_least(1.0f - v3_dot(normal, normal), 0.0f));
        vf length = v_at_most(v3_length(normal), 1e6f),
           unit_z = normal.z / v_at_least(length, 0.02f);
        vmask judged = v_above(weight, 0.0f);
        row_store(out, OUT_JUDGED, x, weight);
        row_store(out, OUT_STORED_X, x, v_keep(judged, stored_x));
        row_store(out, OUT_STORED_Y, x, v_keep(judged, stored_y));
        row_store(out, OUT_LENGTH, x, v_keep(judged, length));
        row_store(out, OUT_UNIT_Z, x, v_keep(judged, unit_z));
        store_excess(out, OUT_WRONG_LENGTH, x, judged,
                     v_max(limits.length_low - length, length - limits.length_high));
        store_excess(out, OUT_BACKFACING, x, judged, v_keep(v_below(normal.z, -0.04f), -unit_z));
    }
}

void KERNEL(inspect_gloss)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width) {
        vf weight = row_load(in, 0, x), gloss = row_load(in, 1, x);
        row_store(out, OUT_JUDGED, x, weight);
        row_store(out, OUT_GLOSS, x, gloss);
        row_store(out, OUT_CLIPPED, x,
                  v_keep(v_not(v_above(gloss, 0.0f) & v_below(gloss, 1.0f)), weight));
    }
}

void KERNEL(find_judged)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width)
        row_store(out, 0, x,
                  v_keep(v_above(row_load(in, 0, x), 0.25f) & v_above(row_load(in, 1, x), 0.5f),
                         v_splat(1.0f)));
}

void KERNEL(take_luminance)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width)
        row_store(out, 0, x, v_luminance(row_load3(in, 0, x)));
}
