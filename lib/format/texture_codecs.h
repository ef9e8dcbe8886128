/* The readers and writers behind texture_file.h. A reader's messages leave the path to the caller,
 * who also frees the texture after a failure. */
#ifndef BURNISH_FORMAT_TEXTURE_CODECS_H
#define BURNISH_FORMAT_TEXTURE_CODECS_H

#include "format/image_codecs.h"
#include "format/texture_file.h"

#define DDS_SIGNATURE "DDS "
#define KTX2_SIGNATURE "\xABKTX 20\xBB\r\n\x1A\n"

/* An uncompressed layout that is read as rgba8. */
typedef struct {
    uint32_t bytes; /* zero when the file needs no converting */
    uint32_t masks[4];
} Packing;

/* In place. */
void unpack_to_rgba8(uint8_t *data, size_t texels, const Packing *packing);

bool holds_red_alone(const Texture *texture, const Packing *packing);

/* As a header states it. */
typedef struct {
    uint32_t width, height, levels, layers, faces;
    bool is_volume;
} TextureShape;

bool texture_set_shape(Texture *texture, TextureShape shape, Error *error);

typedef struct {
    FILE *file; /* at its start */
    uint64_t size;
    bool shape_only;
} TextureInput;

typedef struct {
    Packaging packaging;
    Packing packing;
    bool has_other_primaries; /* than Rec.709's */
} TextureFacts;

typedef bool TextureReader(TextureInput input, Texture *texture, TextureFacts *facts, Error *error);
typedef bool TextureWriter(Outputs *outputs, const char *path, const Texture *texture,
                           Packaging packaging, Error *error);

TextureReader dds_read, ktx2_read;
TextureWriter dds_stage, ktx2_stage;

#endif
