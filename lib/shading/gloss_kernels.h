#ifndef BURNISH_SHADING_GLOSS_KERNELS_H
#define BURNISH_SHADING_GLOSS_KERNELS_H

#include "image/row.h"
#include "shading/gloss.h"

typedef struct {
    GlossEncoding from, to;
    float from_scale, to_scale; /* the value that a sample of 1 stands for; 1 but for powers */
    bool mark_clamped;          /* write 1 where the result was clamped and 0 elsewhere instead */
} GlossConversion;

/* One plane to one plane. */
DECLARE_KERNEL(RowKernel, convert_gloss);

#endif
