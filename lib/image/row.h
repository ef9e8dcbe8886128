/* One row of texels as planes of floats: the form in which kernels see pixels. */
#ifndef BURNISH_IMAGE_ROW_H
#define BURNISH_IMAGE_ROW_H

#include "base/simd.h"

typedef struct {
    float *samples;
    int width;
} Row;

/* Floats from one plane to the next. The padding lets a kernel read two vectors from any texel,
 * and keeps the planes of a power-of-two image out of each other's cache sets. */
static inline size_t row_stride(int width)
{
    return (size_t)(divide_up(width, 2 * MOST_LANES) * 2 + 1) * MOST_LANES;
}

static inline size_t row_floats(int width, int planes)
{
    return row_stride(width) * (size_t)planes;
}

static inline float *row_plane(Row row, int plane)
{
    return row.samples + row_floats(row.width, plane);
}

/* The same row without its first planes. */
static inline Row row_from(Row row, int plane)
{
    return (Row){row_plane(row, plane), row.width};
}

/* Computes each texel of `out` from the same texel of `in`. */
typedef void RowKernel(Row in, Row out, const void *parameters);

#endif
