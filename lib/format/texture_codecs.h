/* The readers and writers behind texture_file.h. They see bytes alone. Their messages leave the
 * path to the caller, who also frees what they made after a failure. */
#ifndef BURNISH_FORMAT_TEXTURE_CODECS_H
#define BURNISH_FORMAT_TEXTURE_CODECS_H

#include "format/image_codecs.h"
#include "format/texel_packing.h"
#include "format/texture_file.h"

#define DDS_SIGNATURE "DDS "
#define KTX2_SIGNATURE "\xABKTX 20\xBB\r\n\x1A\n"

/* As a header states it. */
typedef struct {
    uint32_t width, height, levels, layers, faces;
    bool is_volume;
} TextureShape;

bool texture_set_shape(Texture *texture, TextureShape shape, Error *error);

/* With READ_TOP_LEVEL, the texture comes back with one level. */
typedef enum { READ_HEADER, READ_TOP_LEVEL, READ_ALL_LEVELS } TexturePart;

typedef struct {
    Packaging packaging;
    Packing packing;
    bool has_other_primaries; /* than Rec.709's */
    bool points_into_file;    /* the texture's data is part of the file's, so must not be freed */
} TextureFacts;

/* Whether the file stores one channel, which as an image is grey. */
bool holds_red_alone(const Texture *texture, const Packing *packing);

typedef bool TextureReader(Bytes file, TexturePart part, Texture *texture, TextureFacts *facts,
                           Error *error);
typedef bool TextureWriter(const Texture *texture, Packaging packaging, TextureBytes *file,
                           Error *error);

TextureReader dds_read, ktx2_read;
TextureWriter dds_write, ktx2_write;

/* Adds bytes that the texture owns to the end of a file. */
void texture_bytes_add(TextureBytes *file, uint8_t *data, size_t size);

/* Adds a part that the file owns, for the caller to fill. NULL when memory runs out. */
uint8_t *texture_bytes_extend(TextureBytes *file, size_t size);

#endif
