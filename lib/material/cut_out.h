/* Tells an alpha that cuts a shape out, as a leaf's does, from one that blends, as glass and smoke
 * do. */
#ifndef BURNISH_MATERIAL_CUT_OUT_H
#define BURNISH_MATERIAL_CUT_OUT_H

#include "image/image.h"

/* What engines test alpha against unless they are told otherwise. */
#define USUAL_ALPHA_CUTOFF 0.5f

/* Whether a channel is mostly 0 or 1, with some of each, and passes quickly between them. It looks
 * at a grid of about 250 texels a side. */
bool channel_is_cut_out(const Image *image, int channel);

#endif
