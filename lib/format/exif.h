/* The orientation in Exif data (CIPA DC-008, section 4.6), and where it puts each texel. */
#ifndef BURNISH_FORMAT_EXIF_H
#define BURNISH_FORMAT_EXIF_H

#include "format/byte_stream.h"
#include "image/image.h"

/* How stored rows become the picture. {0} is upright. */
typedef struct {
    bool transposed; /* stored rows are the picture's columns */
    bool from_right, from_bottom;
} Orientation;

/* Reads the next `size` bytes of the stream, which start with a TIFF header. Data that is damaged,
 * or that has no orientation, is upright. */
Orientation exif_orientation(ByteStream *stream, uint64_t size);

bool orientation_is_upright(Orientation orientation);

/* Puts `count` stored rows, of which the first is number `first`, in their places in the image. */
void orientation_place_rows(Orientation orientation, const uint8_t *rows, int first, int count,
                            Image *image);

#endif
