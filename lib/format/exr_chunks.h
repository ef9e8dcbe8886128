/* An open OpenEXR file, and the reading of its pixels, for exr_read.c. */
#ifndef BURNISH_FORMAT_EXR_CHUNKS_H
#define BURNISH_FORMAT_EXR_CHUNKS_H

#include "format/byte_stream.h"
#include "format/exr_channels.h"
#include "image/image.h"

typedef struct {
    ByteStream *stream;
    char complaint[200]; /* the library's first */
    exr_context_t context;
    exr_attr_box2i_t data, display;
    exr_storage_t storage;
    exr_compression_t compression;
    const exr_attr_chlist_t *channels;
    ExrChoice choice;
    uint16_t *dwa_curve;
} Exr;

static inline bool fail_as_damaged(const Exr *exr, Error *error)
{
    return FAIL_AS(error, ERROR_DAMAGED_FILE,
                   "truncated or damaged OpenEXR file (%s); export it again",
                   *exr->complaint ? exr->complaint : "its pixels cannot be decoded");
}

static inline bool is_b44(const Exr *exr)
{
    return exr->compression == EXR_COMPRESSION_B44 || exr->compression == EXR_COMPRESSION_B44A;
}

static inline bool is_dwa(const Exr *exr)
{
    return exr->compression == EXR_COMPRESSION_DWAA || exr->compression == EXR_COMPRESSION_DWAB;
}

static inline int64_t box_width(exr_attr_box2i_t box)
{
    return (int64_t)box.max.x - box.min.x + 1;
}

static inline int64_t box_height(exr_attr_box2i_t box)
{
    return (int64_t)box.max.y - box.min.y + 1;
}

/* Stores the chosen channels in an image the size of the display window. */
bool exr_read_chunks(const Exr *exr, Image *image, Error *error);

#endif
