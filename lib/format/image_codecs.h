/* The readers and writers behind image_file.h. Their messages leave the path to the caller, who
 * also frees the image after a failure. */
#ifndef BURNISH_FORMAT_IMAGE_CODECS_H
#define BURNISH_FORMAT_IMAGE_CODECS_H

#include "base/buffer.h"
#include "base/os.h"
#include "format/image_file.h"

#include <stdio.h>

typedef struct {
    FILE *file; /* at its start */
    const char *path;
    bool size_only; /* stop at image_describe, with at least the channels that there are */
} ImageInput;

typedef bool ImageReader(ImageInput input, Image *image, ImageFacts *facts, Error *error);
typedef bool ImageWriter(const Image *image, Buffer *out, Error *error);

ImageReader read_png, read_jpeg, read_tga, read_bmp, read_psd, read_radiance, read_tiff, read_exr,
    read_top_level;
ImageWriter write_png, write_jpeg, write_tga, write_bmp, write_radiance, write_tiff, write_exr;

bool read_bmp_runs(FILE *file, Image *image, Error *error);

enum { TGA_HEADER_BYTES = 18 };

/* TGA has no signature, so this judges whether a header is plausible. */
bool is_tga_header(const uint8_t header[TGA_HEADER_BYTES]);

#define OTHER_PRIMARIES "primaries other than Rec.709's"

#define FAIL_TRUNCATED(error) \
    FAIL_AS(error, ERROR_DAMAGED_FILE, "the file is truncated; copy or export it again")

static inline bool read_exactly(FILE *file, uint8_t *data, size_t size, Error *error)
{
    return fread(data, 1, size, file) == size || FAIL_TRUNCATED(error);
}

static inline void skip_bytes(FILE *file, uint64_t count)
{
    os_seek(file, os_tell(file) + count);
}

#endif
