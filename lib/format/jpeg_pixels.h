/* The pixels of a JPEG file, through libjpeg-turbo. */
#ifndef BURNISH_FORMAT_JPEG_PIXELS_H
#define BURNISH_FORMAT_JPEG_PIXELS_H

#include "format/exif.h"

enum { JPEG_BLOCK_SIDE = 8, JPEG_FIRST_RESTART = 0xD0, JPEG_RESTART_KINDS = 8 };

/* Decodes the stream from its start. The image must have been created with the size that the frame
 * header and the orientation give, and the frame's one or three channels. */
bool decode_jpeg_pixels(ByteStream *stream, Orientation orientation, Image *image, Error *error);

/* Some stored rows of a sequential JPEG. libjpeg is shown a shorter image, which starts at one of
 * the file's restart markers. */
typedef struct {
    uint64_t height_offset;            /* of the frame header's field, in the file */
    uint64_t data_offset;              /* just past the marker; 0 to go on from the header */
    int intervals_before, rows_before; /* that the shorter image leaves out */
    int first_row, end_row;            /* those that go into the image */
} JpegBand;

/* Other threads may fill the image's other rows meanwhile, each from a stream of its own. */
bool decode_jpeg_band(ByteStream *stream, JpegBand band, Orientation orientation, Image *image,
                      Error *error);

/* Such as 2001005 for 2.1.5. It is the version that burnish was built with, because the library
 * cannot be asked. */
int libjpeg_turbo_version(void);

#endif
