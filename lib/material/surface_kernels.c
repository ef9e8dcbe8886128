#include "material/surface_kernels.h"

#include "color/srgb_vector.h"
#include "image/row_vector.h"

/* The metallic workflow's F0 for everything that is not metal. */
#define DIELECTRIC 0.04f

void KERNEL(diffuse_from_metallic)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width)
        row_store3(out, 0, x, v3_scale(row_load3(in, 0, x), 1.0f - v_saturate(row_load(in, 3, x))));
}

void KERNEL(specular_from_metallic)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    vf3 dielectric = v3_splat(DIELECTRIC, DIELECTRIC, DIELECTRIC);
    FOR_EACH_VECTOR (x, in.width)
        row_store3(out, 0, x,
                   v3_mix(dielectric, row_load3(in, 0, x), v_saturate(row_load(in, 3, x))));
}

/* Inverts the two kernels above for u = 1 - metallic. In luminance they give
 * DIELECTRIC u^2 - (diffuse + specular) u + diffuse = 0, whose smaller root this is. A specular
 * within one sRGB code of DIELECTRIC, or below it, is no metal whatever the root says. */
VECTOR_FUNCTION vf dielectric_share(vf3 diffuse_rgb, vf3 specular_rgb)
{
    vf diffuse = v_luminance(diffuse_rgb), specular = v_luminance(specular_rgb);
    vf sum = diffuse + specular;
    vf root = 2.0f * diffuse / (sum + v_sqrt(v_at_least(sum * sum - 4 * DIELECTRIC * diffuse, 0)));
    return v_select(v_above(specular, DIELECTRIC + 0.0014f), v_saturate(root), v_splat(1.0f));
}

void KERNEL(basecolor_from_specular)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width) {
        vf3 diffuse = row_load3(in, 0, x), specular = row_load3(in, 3, x);
        vf share = dielectric_share(diffuse, specular), coat = DIELECTRIC * share;
        vf3 base = v3_sub(v3_add(diffuse, specular), (vf3){coat, coat, coat});
        row_store3(out, 0, x, v3_select(v_below(share, 1.0f), base, diffuse));
    }
}

void KERNEL(metallic_from_specular)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width)
        row_store(out, 0, x, 1.0f - dielectric_share(row_load3(in, 0, x), row_load3(in, 3, x)));
}

void KERNEL(scale_planes)(Row in, Row out, const void *parameters)
{
    const Scaling scaling = *(const Scaling *)parameters;
    for (int p = 0; p < scaling.planes; p++)
        FOR_EACH_VECTOR (x, in.width)
            row_store(out, p, x, scaling.factors[p] * row_load(in, p, x) + scaling.offset);
}

void KERNEL(unsign_normals)(Row in, Row out, const void *parameters)
{
    for (int p = 0; p < *(const int *)parameters; p++)
        FOR_EACH_VECTOR (x, in.width)
            row_store(out, p, x, 0.5f * row_load(in, p, x) + 0.5f);
}

void KERNEL(decode_normals)(Row in, Row out, const void *parameters)
{
    const NormalDecoding decoding = *(const NormalDecoding *)parameters;
    float y_sign = decoding.flip_green ? -1.0f : 1.0f;
    FOR_EACH_VECTOR (x, in.width) {
        vf3 normal = {.x = 2.0f * row_load(in, 0, x) - 1.0f,
                      .y = y_sign * (2.0f * row_load(in, 1, x) - 1.0f)};
        normal.z = decoding.has_z ? 2.0f * row_load(in, 2, x) - 1.0f
                                  : v_sqrt(v_at_least(1.0f - v3_dot(normal, normal), 0.0f));
        normal.x *= decoding.scale;
        normal.y *= decoding.scale;
        /* Mid grey, which fills some maps' unused space, has no direction. */
        vf length = v3_length(normal);
        vmask has_direction = v_above(length, 0.02f) & v_below(length, 1e9f);
        row_store3(out, 0, x,
                   v3_select(has_direction, v3_scale(normal, 1.0f / length), v3_splat(0, 0, 1)));
    }
}
