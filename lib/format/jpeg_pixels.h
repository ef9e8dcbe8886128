/* The pixels of a JPEG file, through libjpeg-turbo. */
#ifndef BURNISH_FORMAT_JPEG_PIXELS_H
#define BURNISH_FORMAT_JPEG_PIXELS_H

#include "format/exif.h"

/* Decodes the stream from its start. The image must have been created with the size that the frame
 * header and the orientation give, and the frame's one or three channels. */
bool decode_jpeg_pixels(ByteStream *stream, Orientation orientation, Image *image, Error *error);

/* Such as 2001005 for 2.1.5. It is the version that burnish was built with, because the library
 * cannot be asked. */
int libjpeg_turbo_version(void);

#endif
