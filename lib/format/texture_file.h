/* Containers of GPU textures. Reading goes by content, and writing by extension. */
#ifndef BURNISH_FORMAT_TEXTURE_FILE_H
#define BURNISH_FORMAT_TEXTURE_FILE_H

#include "base/outputs.h"
#include "block/texture.h"

typedef enum { CONTAINER_DDS, CONTAINER_KTX2 } Container;

typedef enum {
    DDS_PLAIN, /* every tool opens it, but it cannot say that colour is sRGB */
    DDS_DX10,  /* a format that has no plain header gets this one whatever is asked */
} DdsHeader;

/* A container's name is its extension. */
extern const Names CONTAINER_NAMES, DDS_HEADER_NAMES;

typedef struct {
    Container container;
    DdsHeader header;
    bool zstd; /* for KTX2 */
} Packaging;

bool is_texture_name(const char *path);

/* Whether the file starts as a container does. One that cannot be opened goes by its name. */
bool is_texture_file(const char *path);

/* Uncompressed layouts of up to 8 bits a channel, such as BGRA, are converted to rgba8. `packaging`
 * may be NULL. */
bool texture_read(const char *path, Texture *texture, Packaging *packaging, Error *error);

/* The extension picks the container, whatever `packaging` says. */
bool texture_stage(Outputs *outputs, const char *path, const Texture *texture, Packaging packaging,
                   Error *error);

#endif
