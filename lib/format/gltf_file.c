#include "format/gltf_file.h"

#include "base/endian.h"
#include "base/path.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool is_gltf_name(const char *path)
{
    return text_ends_with(path, ".gltf") || text_ends_with(path, ".glb");
}

/* A .glb is a 12-byte header, then chunks that each start with their length and type. */
static bool find_text(Gltf *gltf, FileSpan *text, Error *error)
{
    enum { HEADER = 12, CHUNK_HEADER = 8 };
    uint64_t size = os_file_info(gltf->path).size;
    Bytes start;
    if (!file_read_part(gltf->path, 0, size < HEADER + CHUNK_HEADER ? size : HEADER + CHUNK_HEADER,
                        &start, error))
        return false;
    bool is_binary = start.size == HEADER + CHUNK_HEADER && memcmp(start.data, "glTF", 4) == 0;
    bool ok = !is_binary ||
              (load_le32(start.data + 4) == 2 && memcmp(start.data + HEADER + 4, "JSON", 4) == 0);
    *text =
        is_binary ? (FileSpan){start.size, load_le32(start.data + HEADER)} : (FileSpan){0, size};
    free(start.data);
    uint64_t binary = text->offset + text->size + CHUNK_HEADER;
    if (is_binary && binary < size)
        gltf->binary = (FileSpan){binary, size - binary};
    if (!ok)
        return FAIL(error, "%s: not a .glb of version 2; export it as glTF 2.0", gltf->path);
    return text->size <= (uint64_t)JSON_LIMIT_MIB << 20 ||
           FAIL(error, "%s: its JSON is larger than the limit of %d MiB; export it as .glb",
                gltf->path, JSON_LIMIT_MIB);
}

bool gltf_open(const char *path, Gltf *gltf, Error *error)
{
    *gltf = (Gltf){.path = path};
    FileSpan text;
    if (!find_text(gltf, &text, error) ||
        !file_read_part(path, text.offset, text.size, &gltf->text, error))
        return false;
    gltf->text_offset = text.offset;
    gltf->root = json_parse_bytes(gltf->text, path, NULL, error);
    const char *version =
        cJSON_GetStringValue(json_field(json_field(gltf->root, "asset"), "version"));
    return gltf->root && ((version && text_starts_with(version, "2.")) ||
                          FAIL(error, "%s: not glTF 2; export it as glTF 2.0", path));
}

void gltf_close(Gltf *gltf)
{
    cJSON_Delete(gltf->root);
    free(gltf->text.data);
}

static bool get_count(const cJSON *object, const char *key, uint64_t *value, Error *error)
{
    const cJSON *item = json_field(object, key);
    if (item && !(cJSON_IsNumber(item) && item->valuedouble >= 0 && item->valuedouble < 1e15 &&
                  item->valuedouble == floor(item->valuedouble)))
        return FAIL(error, "\"%s\" must be a whole number; export it again", key);
    *value = item ? (uint64_t)item->valuedouble : 0;
    return true;
}

bool gltf_follow(const Gltf *gltf, const cJSON *object, const char *key, const char *list,
                 const cJSON **element, int *index, Error *error)
{
    uint64_t number;
    *element = NULL;
    if (!json_field(object, key))
        return true;
    if (!get_count(object, key, &number, error))
        return false;
    *element =
        number < INT32_MAX ? cJSON_GetArrayItem(json_field(gltf->root, list), (int)number) : NULL;
    if (index)
        *index = (int)number;
    return cJSON_IsObject(*element) || FAIL(error, "\"%s\" has no entry %llu; export it again",
                                            list, (unsigned long long)number);
}

/* A relative URI, with its %20 and the like decoded. */
static bool file_of_uri(Arena *arena, const Gltf *gltf, const char *uri, const char **path,
                        Error *error)
{
    if (strstr(uri, "://"))
        return FAIL(error, "'%.200s' is not a file beside it; download it, and name it by its path",
                    uri);
    char *name = arena_string(arena, uri), *out = name;
    for (; name && *uri; uri++) {
        bool escaped = *uri == '%' && strspn(uri + 1, "0123456789abcdefABCDEF") >= 2;
        *out++ = (char)(escaped        ? strtol((char[]){uri[1], uri[2], '\0'}, NULL, 16)
                        : *uri == '\\' ? '/'
                                       : *uri);
        uri += escaped ? 2 : 0;
        *out = '\0';
    }
    *path = path_join(arena, path_folder(arena, gltf->path), name);
    return *path || FAIL_MEMORY(error);
}

static bool locate_data_uri(const Gltf *gltf, const char *uri, EmbeddedImage *image, Error *error)
{
    image->is_base64 = true;
    if (!strstr(uri, ";base64,") || !find_data_uri(gltf->text, uri, &image->stored))
        return FAIL(error, "a data URI is not base64 in UTF-8; export it again");
    image->stored.offset += gltf->text_offset;
    return true;
}

static bool locate_view(Arena *arena, const Gltf *gltf, const cJSON *view, EmbeddedImage *image,
                        Error *error)
{
    const cJSON *buffer;
    FileSpan span;
    if (!gltf_follow(gltf, view, "buffer", "buffers", &buffer, NULL, error) ||
        !get_count(view, "byteOffset", &span.offset, error) ||
        !get_count(view, "byteLength", &span.size, error))
        return false;
    const char *uri = cJSON_GetStringValue(json_field(buffer, "uri"));
    if (!buffer || span.size == 0 || (!uri && span.offset + span.size > gltf->binary.size))
        return FAIL(error, "an image is empty, or runs past its buffer; export it again");
    if (uri && text_starts_with(uri, "data:")) {
        image->part = span;
        return locate_data_uri(gltf, uri, image, error);
    }
    image->stored = (FileSpan){span.offset + (uri ? 0 : gltf->binary.offset), span.size};
    return !uri || file_of_uri(arena, gltf, uri, &image->file, error);
}

bool gltf_texture_image(Arena *arena, const Gltf *gltf, const cJSON *texture, ImagePlace *place,
                        Error *error)
{
    const cJSON *image, *view;
    int index = 0;
    *place = (ImagePlace){0};
    if (!gltf_follow(gltf, texture, "source", "images", &image, &index, error) ||
        !gltf_follow(gltf, image, "bufferView", "bufferViews", &view, NULL, error))
        return false;
    const char *uri = cJSON_GetStringValue(json_field(image, "uri"));
    if (!uri && !view)
        return FAIL(error, "a texture has no PNG or JPEG image; export it without WebP or Basis");
    if (uri && !text_starts_with(uri, "data:"))
        return file_of_uri(arena, gltf, uri, &place->path, error);
    EmbeddedImage *embedded = ARENA_NEW(arena, EmbeddedImage);
    *place = (ImagePlace){arena_format(arena, "%s#%d", gltf->path, index), embedded};
    if (!embedded || !place->path)
        return FAIL_MEMORY(error);
    embedded->file = gltf->path;
    return uri ? locate_data_uri(gltf, uri, embedded, error)
               : locate_view(arena, gltf, view, embedded, error);
}
