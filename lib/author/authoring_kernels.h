/* The kernels behind `convert` and `layer`. A lobe is a unit normal and then a roughness. */
#ifndef BURNISH_AUTHOR_AUTHORING_KERNELS_H
#define BURNISH_AUTHOR_AUTHORING_KERNELS_H

#include "image/row.h"
#include "shading/gloss.h"

/* In: a mask, N planes beneath and N above. Out: their N blends. The parameter is N, an int. */
DECLARE_KERNEL(RowKernel, mix_planes);

/* In: a factor and N planes. Out: the N products. The parameter is N, an int. */
DECLARE_KERNEL(RowKernel, multiply_planes);

/* In: a mask, the specular colour and lobe beneath, and those above. Out: a lobe. The parameter is
 * a LobeModel. */
DECLARE_KERNEL(RowKernel, blend_lobes);

/* In: a lobe, the detail's mean normal and its change of roughness. Out: a lobe. The parameter is a
 * LobeModel. */
DECLARE_KERNEL(RowKernel, add_detail);

/* In: two linear colours. Out: the largest difference of a channel, in sRGB codes. */
DECLARE_KERNEL(RowKernel, srgb_difference);

#endif
