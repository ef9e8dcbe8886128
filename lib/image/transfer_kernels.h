#ifndef BURNISH_IMAGE_TRANSFER_KERNELS_H
#define BURNISH_IMAGE_TRANSFER_KERNELS_H

#include "image/row.h"

typedef struct {
    int planes;
    int curved; /* how many of the first go through the sRGB curve; the rest are copied */
    bool to_srgb;
} Recurve;

DECLARE_KERNEL(RowKernel, recurve_planes);

#endif
