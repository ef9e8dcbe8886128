/* A JPEG's restart markers (ITU-T T.81, section E.1.4) are places where decoding can start afresh,
 * so threads can share a file that has them. */
#ifndef BURNISH_FORMAT_JPEG_RESTARTS_H
#define BURNISH_FORMAT_JPEG_RESTARTS_H

#include "base/pool.h"
#include "format/jpeg_pixels.h"

/* Of a sequential JPEG whose one scan holds all its channels. */
typedef struct {
    uint64_t height_offset;      /* of the frame header's field, in the file */
    uint64_t data_offset;        /* where the scan's coded data starts */
    int width, height;           /* as stored */
    int unit_width, unit_height; /* of a minimum coded unit, in texels */
    int restart_interval;        /* in those units; 0 if there are no markers */
} JpegScan;

/* As decode_jpeg_pixels, with the same result. False, and the pixels are undefined, if threads
 * cannot share the file or anything is amiss. `pool` may be NULL. */
bool decode_jpeg_in_parallel(Pool *pool, ByteStream *stream, const JpegScan *scan,
                             Orientation orientation, Image *image);

#endif
