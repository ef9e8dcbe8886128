/* The two containers of glTF 2.0, and where their images lie. */
#ifndef BURNISH_FORMAT_GLTF_FILE_H
#define BURNISH_FORMAT_GLTF_FILE_H

#include "base/json.h"
#include "format/image_file.h"

typedef struct {
    const char *path;
    cJSON *root;
    Bytes text; /* the JSON as stored */
    uint64_t text_offset;
    FileSpan binary; /* a .glb's own buffer */
} Gltf;

bool is_gltf_name(const char *path);

/* `path` must outlive the result. Close it even after a failure. */
bool gltf_open(const char *path, Gltf *gltf, Error *error);
void gltf_close(Gltf *gltf);

/* The element of a top-level list that `object[key]` is the index of, or NULL if there is no such
 * key. `index` may be NULL. */
bool gltf_follow(const Gltf *gltf, const cJSON *object, const char *key, const char *list,
                 const cJSON **element, int *index, Error *error);

bool gltf_texture_image(Arena *arena, const Gltf *gltf, const cJSON *texture, ImagePlace *place,
                        Error *error);

#endif
