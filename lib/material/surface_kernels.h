/* The kernels behind surface.h. */
#ifndef BURNISH_MATERIAL_SURFACE_KERNELS_H
#define BURNISH_MATERIAL_SURFACE_KERNELS_H

#include "image/row.h"

/* From linear base colour and metallic. */
DECLARE_KERNEL(RowKernel, diffuse_from_metallic);
DECLARE_KERNEL(RowKernel, specular_from_metallic);

/* From linear diffuse and specular. */
DECLARE_KERNEL(RowKernel, basecolor_from_specular);
DECLARE_KERNEL(RowKernel, metallic_from_specular);

typedef struct {
    bool has_z;
    bool flip_green;
    float scale; /* for X and Y */
} NormalDecoding;

typedef struct {
    int planes;
    float factors[3], offset;
} Scaling;

DECLARE_KERNEL(RowKernel, scale_planes);

/* From a diffuse colour and a specular one, to diffuse * (1 - max(specular)). */
DECLARE_KERNEL(RowKernel, dim_by_specular);

/* From -1..1 to 0-1. Its parameter is the count of planes, an int. */
DECLARE_KERNEL(RowKernel, unsign_normals);

/* From 0-1 to unit vectors. */
DECLARE_KERNEL(RowKernel, decode_normals);

#endif
