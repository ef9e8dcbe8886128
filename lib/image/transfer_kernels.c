#include "image/transfer_kernels.h"

#include "color/srgb_vector.h"
#include "image/row_vector.h"

void KERNEL(recurve_planes)(Row in, Row out, const void *parameters)
{
    const Recurve recurve = *(const Recurve *)parameters;
    for (int p = 0; p < recurve.planes; p++) {
        FOR_EACH_VECTOR (x, in.width) {
            vf value = row_load(in, p, x);
            if (p < recurve.curved)
                value = recurve.to_srgb ? v_linear_to_srgb(value) : v_srgb_to_linear(value);
            row_store(out, p, x, value);
        }
    }
}
