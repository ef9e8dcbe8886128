/* The two containers of glTF 2.0, and where their images lie. */
#ifndef BURNISH_FORMAT_GLTF_FILE_H
#define BURNISH_FORMAT_GLTF_FILE_H

#include "base/json.h"
#include "format/image_file.h"

/* The top-level lists that other objects point into. */
typedef enum {
    GLTF_TEXTURES,
    GLTF_SAMPLERS,
    GLTF_IMAGES,
    GLTF_VIEWS,
    GLTF_BUFFERS,
    GLTF_LIST_COUNT
} GltfList;

typedef struct {
    const cJSON *object; /* NULL for no element */
    int index;
    Base64Text data; /* if its "uri" is a data URI; else empty */
} GltfElement;

typedef struct {
    const char *path;
    cJSON *root;
    Arena arena;
    struct {
        GltfElement *elements;
        int count;
    } lists[GLTF_LIST_COUNT]; /* cJSON's own are linked */
    FileSpan binary;          /* a .glb's own buffer */
} Gltf;

bool is_gltf_name(const char *path);

/* `path` must outlive the result. Close it even after a failure. */
bool gltf_open(const char *path, Gltf *gltf, Error *error);
void gltf_close(Gltf *gltf);

/* The element that `object[key]` is the index of, or none if there is no such key. */
bool gltf_follow(const Gltf *gltf, const cJSON *object, const char *key, GltfList list,
                 GltfElement *element, Error *error);

bool gltf_texture_image(Arena *arena, const Gltf *gltf, const cJSON *texture, ImagePlace *place,
                        Error *error);

#endif
