/* The kernels behind `convert` and `layer`. A lobe is a unit normal and then a roughness. */
#ifndef BURNISH_AUTHOR_AUTHORING_KERNELS_H
#define BURNISH_AUTHOR_AUTHORING_KERNELS_H

#include "image/row.h"
#include "shading/gloss.h"

/* From a mask, the planes beneath and the planes above. Its parameter is their count, an int. */
DECLARE_KERNEL(RowKernel, mix_planes);

/* Some planes, each times the first. Its parameter is their count, an int. */
DECLARE_KERNEL(RowKernel, multiply_planes);

/* From a mask, then the specular colour and lobe beneath, then those above. Takes a LobeModel. */
DECLARE_KERNEL(RowKernel, blend_lobes);

/* From a lobe, the detail's mean normal and its change of roughness. Takes a LobeModel. */
DECLARE_KERNEL(RowKernel, add_detail);

/* The largest difference between two colours, in sRGB codes. */
DECLARE_KERNEL(RowKernel, codes_apart);

#endif
