/* The readers and writers behind image_file.h. Their messages leave the path to the caller, who
 * also frees the image after a failure. */
#ifndef BURNISH_FORMAT_IMAGE_CODECS_H
#define BURNISH_FORMAT_IMAGE_CODECS_H

#include "base/buffer.h"
#include "format/image_file.h"

#include <stdio.h>

/* The file is at its start. */
typedef bool ImageReader(FILE *file, Image *image, ImageFacts *facts, Error *error);
typedef bool ImageWriter(const Image *image, Buffer *out, Error *error);

ImageReader read_png, read_jpeg, read_tga, read_bmp, read_psd, read_radiance;
ImageWriter write_png, write_tga, write_bmp, write_radiance;

enum { TGA_HEADER_BYTES = 18 };

/* TGA has no signature, so this judges whether a header is plausible. */
bool is_tga_header(const uint8_t header[TGA_HEADER_BYTES]);

#define FAIL_TRUNCATED(error) FAIL(error, "the file is truncated; copy or export it again")

#endif
