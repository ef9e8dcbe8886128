/* Reads one channel of an image's row into a plane of floats. */
#ifndef BURNISH_IMAGE_SAMPLE_KERNELS_H
#define BURNISH_IMAGE_SAMPLE_KERNELS_H

#include "base/simd.h"
#include "image/image.h"

typedef struct {
    int offset; /* from image_channel_offset */
    bool srgb;
    const float *srgb8_to_linear; /* 256 entries, when `srgb` */
} SampleSource;

typedef void SampleReader(const Image *image, int y, const SampleSource *source, float *plane);
DECLARE_KERNEL(SampleReader, read_samples);

#endif
