#include "image/sample_kernels.h"

#include "color/srgb_vector.h"

/* With `step` a constant, the compiler turns this into vector loads and shuffles. */
VECTOR_FUNCTION void widen_bytes(const uint8_t *restrict from, int step, int width,
                                 float *restrict plane)
{
    for (int x = 0; x < width; x++)
        plane[x] = (float)from[(ptrdiff_t)x * step] / 255.0f;
}

static void read_bytes(const uint8_t *from, int step, int width, const SampleSource *source,
                       float *plane)
{
    const float *to_linear = source->srgb8_to_linear;
    if (source->srgb)
        for (int x = 0; x < width; x++)
            plane[x] = to_linear[from[(ptrdiff_t)x * step]];
    else if (step == 1)
        widen_bytes(from, 1, width, plane);
    else if (step == 3)
        widen_bytes(from, 3, width, plane);
    else if (step == 4)
        widen_bytes(from, 4, width, plane);
    else
        widen_bytes(from, step, width, plane);
}

void KERNEL(read_samples)(const Image *image, int y, const SampleSource *source, float *plane)
{
    const void *row = image_row(image, y);
    int width = image->width, step = image->channels, offset = source->offset;
    v_store(plane + width, v_splat(0.0f)); /* keeps stale subnormals out of the last vector */
    if (offset < 0) {
        FOR_EACH_VECTOR (x, width)
            v_store(plane + x, v_splat(1.0f));
    } else if (image->type == SAMPLE_U8) {
        read_bytes((const uint8_t *)row + offset, step, width, source, plane);
    } else if (image->type == SAMPLE_U16) {
        for (int x = 0; x < width; x++)
            plane[x] = (float)((const uint16_t *)row)[x * step + offset] / 65535.0f;
        if (source->srgb)
            FOR_EACH_VECTOR (x, width)
                v_store(plane + x, v_srgb_to_linear(v_load(plane + x)));
    } else {
        for (int x = 0; x < width; x++)
            plane[x] = ((const float *)row)[x * step + offset];
    }
}
