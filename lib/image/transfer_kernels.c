#include "image/transfer_kernels.h"

#include "color/srgb_vector.h"
#include "image/row_vector.h"

/* Most of an emissive map is black, and so is the empty part of an atlas. */
static void encode_plane(const float *linear, int width, float *encoded)
{
    FOR_EACH_VECTOR (x, width) {
        vf value = v_load(linear + x);
        v_store(encoded + x, v_any(v_above(value, 0.0f)) ? v_linear_to_srgb(value) : v_splat(0.0f));
    }
}

void KERNEL(recurve_planes)(Row in, Row out, const void *parameters)
{
    const Recurve recurve = *(const Recurve *)parameters;
    for (int p = 0; p < recurve.planes; p++) {
        const float *from = row_plane(in, p);
        float *to = row_plane(out, p);
        if (p >= recurve.curved)
            FOR_EACH_VECTOR (x, in.width)
                v_store(to + x, v_load(from + x));
        else if (recurve.to_srgb)
            encode_plane(from, in.width, to);
        else
            FOR_EACH_VECTOR (x, in.width)
                v_store(to + x, v_srgb_to_linear(v_load(from + x)));
    }
}
