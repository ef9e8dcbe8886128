#include "material/surface_kernels.h"

#include "color/srgb_vector.h"
#include "image/row_vector.h"
#include "optics/fresnel.h"

void KERNEL(diffuse_from_metallic)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width)
        row_store3(out, 0, x, v3_scale(row_load3(in, 0, x), 1.0f - v_saturate(row_load(in, 3, x))));
}

void KERNEL(specular_from_metallic)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    vf3 dielectric = v3_splat(DIELECTRIC_F0, DIELECTRIC_F0, DIELECTRIC_F0);
    FOR_EACH_VECTOR (x, in.width)
        row_store3(out, 0, x,
                   v3_mix(dielectric, row_load3(in, 0, x), v_saturate(row_load(in, 3, x))));
}

/* What is left of DIELECTRIC_F0 u^2 - (diffuse + specular) u + diffuse = 0 in each channel,
 * weighted as the eye sees an error in those two colours. Moves u by a step of Gauss and Newton. */
VECTOR_FUNCTION vf refine_share(const vf diffuse[3], const vf specular[3], const vf weights[3],
                                vf *u)
{
    vf cost = {0}, pull = {0}, stiffness = v_splat(1e-6f);
    for (int c = 0; c < 3; c++) {
        vf base = diffuse[c] + specular[c] - DIELECTRIC_F0 * *u, miss = base * *u - diffuse[c],
           slope = base - DIELECTRIC_F0 * *u;
        cost += weights[c] * miss * miss;
        pull += weights[c] * miss * slope;
        stiffness += weights[c] * slope * slope;
    }
    *u = v_saturate(*u - pull / stiffness);
    return cost;
}

/* Inverts the two kernels above for u = 1 - metallic. In luminance the equation has two roots, and
 * for a base colour about as dark as DIELECTRIC_F0 only the hues tell which is meant. Where they
 * cannot, no metal goes first, and then the brighter metal. */
VECTOR_FUNCTION vf dielectric_share(vf3 diffuse_rgb, vf3 specular_rgb)
{
    const float one_code = 1e-4f; /* the cost of about one sRGB code */
    vf diffuse[] = {diffuse_rgb.x, diffuse_rgb.y, diffuse_rgb.z},
       specular[] = {specular_rgb.x, specular_rgb.y, specular_rgb.z};
    vf weights[3], best = v_splat(1), least = v_splat(-one_code);
    for (int c = 0; c < 3; c++) {
        vf weight = 1.0f / (v_at_least(specular[c], 0) + 0.003f);
        least += weight * (specular[c] - DIELECTRIC_F0) * (specular[c] - DIELECTRIC_F0);
        weights[c] = weight + 1.0f / (v_at_least(diffuse[c], 0) + 0.003f);
    }
    if (!v_any(v_above(least, 0)))
        return best;
    vf light = v_luminance(diffuse_rgb), sum = light + v_luminance(specular_rgb);
    vf larger = (sum + v_sqrt(v_at_least(sum * sum - 4 * DIELECTRIC_F0 * light, 0))) *
                (0.5f / DIELECTRIC_F0);
    vf roots[] = {v_saturate(light / (DIELECTRIC_F0 * larger)), v_saturate(larger)};
    for (int i = 0; i < 2; i++) {
        refine_share(diffuse, specular, weights, &roots[i]);
        refine_share(diffuse, specular, weights, &roots[i]);
        vf root = roots[i],
           cost = refine_share(diffuse, specular, weights, &roots[i]) + 0.1f * one_code * (float)i;
        best = v_select(v_less(cost, least), root, best);
        least = v_min(cost, least);
    }
    return best;
}

void KERNEL(basecolor_from_specular)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width) {
        vf3 diffuse = row_load3(in, 0, x), specular = row_load3(in, 3, x);
        vf share = dielectric_share(diffuse, specular), coat = DIELECTRIC_F0 * share;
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

void KERNEL(dim_by_specular)(Row in, Row out, const void *parameters)
{
    (void)parameters;
    FOR_EACH_VECTOR (x, in.width) {
        vf3 specular = row_load3(in, 3, x);
        vf brightest = v_max(specular.x, v_max(specular.y, specular.z));
        row_store3(out, 0, x, v3_scale(row_load3(in, 0, x), 1.0f - v_saturate(brightest)));
    }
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
