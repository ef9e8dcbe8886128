/* The readers and writers behind image_file.h. Their messages leave the path to the caller, who
 * also frees the image after a failure. */
#ifndef BURNISH_FORMAT_IMAGE_CODECS_H
#define BURNISH_FORMAT_IMAGE_CODECS_H

#include "base/buffer.h"
#include "base/os.h"
#include "format/byte_stream.h"
#include "format/image_file.h"

typedef struct {
    ByteStream *stream; /* at its start */
    bool size_only;     /* stop at image_describe, with at least the channels that there are */
    const char *path;   /* for lossy OpenEXR alone, whose library must open the file itself */
} ImageRequest;

typedef bool ImageReader(ImageRequest request, Image *image, ImageFacts *facts, Error *error);
typedef bool ImageWriter(const Image *image, Buffer *out, Error *error);

ImageReader read_png, read_jpeg, read_tga, read_bmp, read_psd, read_radiance, read_tiff, read_exr;
ImageWriter write_png, write_jpeg, write_tga, write_bmp, write_radiance, write_tiff, write_exr;

bool read_bmp_runs(ByteStream *stream, Image *image, Error *error);

enum { TGA_HEADER_BYTES = 18 };

/* TGA has no signature, so this judges whether a header is plausible. */
bool is_tga_header(const uint8_t header[TGA_HEADER_BYTES]);

#define OTHER_PRIMARIES "primaries other than Rec.709's"

/* The rest is for the readers of DDS and KTX2, which take a FILE. */

typedef struct {
    FILE *file; /* at its start */
    const char *path;
    bool size_only;
} ImageInput;

bool read_top_level(ImageInput input, Image *image, ImageFacts *facts, Error *error);

static inline bool read_exactly(FILE *file, uint8_t *data, size_t size, Error *error)
{
    return fread(data, 1, size, file) == size || FAIL_TRUNCATED(error);
}

static inline void skip_bytes(FILE *file, uint64_t count)
{
    os_seek(file, os_tell(file) + count);
}

#endif
