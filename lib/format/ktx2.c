/* KTX 2.0, after Khronos's "KTX File Format Specification" and "Data Format Specification" 1.3. */
#include "format/texture_codecs.h"

#include "base/endian.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>
#include <zstd_errors.h>

typedef struct {
    uint8_t identifier[12];
    uint32_t format, type_size, width, height, depth, layers, faces, levels, scheme;
    uint32_t descriptor_offset, descriptor_size, keys_offset, keys_size;
    uint64_t global_offset, global_size;
    struct {
        uint64_t offset, size, inflated_size;
    } index[MOST_LEVELS];
} Header;

enum { FIXED_BYTES = offsetof(Header, index), ZSTANDARD = 2, ZSTANDARD_LEVEL = 9 };
enum { PRIMARIES_BT709 = 1, LINEAR = 1, SRGB = 2, PREMULTIPLIED = 1 };
enum { PRIMARIES_BYTE = 13, TRANSFER_BYTE, FLAGS_BYTE };
enum { IS_LINEAR = 0x10, IS_SIGNED = 0x40, IS_FLOAT = 0x80, BC1_WITHOUT_ALPHA = 131 };

_Static_assert(FIXED_BYTES == 80, "the header has no padding");

#define FAIL_DAMAGED(error, ...) FAIL_AS(error, ERROR_DAMAGED_FILE, "damaged KTX2: " __VA_ARGS__)

static void put_words(Buffer *out, const uint32_t *words, size_t count)
{
    buffer_append(out, words, 4 * count);
}

static void put_descriptor(Buffer *out, const Texture *texture)
{
    enum { VERSION = 2, ONE = 0x3F800000 };
    const FormatInfo *format = &FORMATS[texture->format];
    uint32_t samples = (uint32_t)format->ktx.sample_count, size = 24 + 16 * samples;
    uint32_t bits = 8 * (uint32_t)format->block_bytes / samples,
             side = (uint32_t)format->block_width - 1;
    bool is_float = format_is_float(texture->format), is_signed = is_float && side == 0;
    put_words(out,
              (uint32_t[]){4 + size, 0, VERSION | size << 16,
                           format->ktx.color_model | (uint32_t)PRIMARIES_BT709 << 8 |
                               (uint32_t)(texture->srgb ? SRGB : LINEAR) << 16,
                           side | side << 8, (uint32_t)format->block_bytes, 0},
              7);
    for (uint32_t i = 0; i < samples; i++) {
        uint32_t channel = format->ktx.sample_channels[i];
        channel |= (channel == KTX_ALPHA_CHANNEL && texture->srgb ? IS_LINEAR : 0u) |
                   (is_float ? IS_FLOAT : 0u) | (is_signed ? IS_SIGNED : 0u);
        put_words(out,
                  (uint32_t[]){i * bits | (bits - 1) << 16 | channel << 24, 0,
                               is_signed ? 0x80000000u | ONE : 0,
                               is_float    ? ONE
                               : bits < 32 ? (1u << bits) - 1
                                           : UINT32_MAX},
                  4);
    }
}

static void pad(Buffer *out, size_t alignment)
{
    while (!out->failed && out->size % alignment)
        buffer_append(out, "", 1);
}

/* Appends everything that comes before the levels, and says in `header` where its parts lie. */
static void put_metadata(Buffer *out, Header *header, const Texture *texture)
{
    static const char writer[] = "KTXwriter\0burnish";
    header->descriptor_offset = FIXED_BYTES + header->levels * (uint32_t)sizeof *header->index;
    buffer_append(out, header, header->descriptor_offset);
    put_descriptor(out, texture);
    header->keys_offset = (uint32_t)out->size;
    header->descriptor_size = header->keys_offset - header->descriptor_offset;
    put_words(out, &(uint32_t){sizeof writer}, 1);
    buffer_append(out, writer, sizeof writer);
    pad(out, 4);
    header->keys_size = (uint32_t)out->size - header->keys_offset;
    /* Every level is whole blocks, so aligning the first aligns them all. */
    if (header->scheme != ZSTANDARD)
        pad(out, (size_t)FORMATS[texture->format].block_bytes);
}

static size_t size_of_all_faces(const Texture *texture, int level)
{
    return texture_level_size(texture, level) * (size_t)texture->faces;
}

/* KTX2 keeps each level's faces together, and a Texture keeps each face's levels together. */
static bool faces_are_adjacent(const Texture *texture)
{
    return texture->faces == 1 || texture->levels == 1;
}

static void add_level(TextureBytes *file, const Texture *texture, int level)
{
    if (faces_are_adjacent(texture)) {
        texture_bytes_add(file, texture_level(texture, 0, level),
                          size_of_all_faces(texture, level));
        return;
    }
    for (int face = 0; face < texture->faces; face++)
        texture_bytes_add(file, texture_level(texture, face, level),
                          texture_level_size(texture, level));
}

/* Returns the compressed size, or 0 when memory runs out. */
static size_t add_compressed_level(TextureBytes *file, const Texture *texture, int level)
{
    size_t size = size_of_all_faces(texture, level), room = ZSTD_compressBound(size);
    uint8_t *packed = texture_bytes_extend(file, room), *gathered = NULL;
    if (!packed)
        return 0;
    if (!faces_are_adjacent(texture)) {
        size_t face_size = texture_level_size(texture, level);
        gathered = malloc(size);
        if (!gathered)
            return 0;
        for (int face = 0; face < texture->faces; face++)
            memcpy(gathered + (size_t)face * face_size, texture_level(texture, face, level),
                   face_size);
    }
    size = ZSTD_compress(packed, room, gathered ? gathered : texture_level(texture, 0, level), size,
                         ZSTANDARD_LEVEL);
    free(gathered);
    if (ZSTD_isError(size))
        return 0;
    file->parts[file->part_count - 1].size = size;
    return size;
}

bool ktx2_write(const Texture *texture, Packaging packaging, TextureBytes *file, Error *error)
{
    const FormatInfo *format = &FORMATS[texture->format];
    uint32_t srgb_format = texture->srgb ? format->ktx.vulkan_srgb : 0;
    Header header = {
        .identifier = KTX2_SIGNATURE,
        .format = srgb_format ? srgb_format : format->ktx.vulkan,
        .type_size = format_is_compressed(texture->format) ? 1 : (uint32_t)format->block_bytes / 4,
        .width = (uint32_t)texture->width,
        .height = (uint32_t)texture->height,
        .depth = texture->is_volume ? (uint32_t)texture->faces : 0,
        .faces = texture->is_volume ? 1 : (uint32_t)texture->faces,
        .levels = (uint32_t)texture->levels,
        .scheme = packaging.zstd ? ZSTANDARD : 0};
    Buffer metadata = {0};
    put_metadata(&metadata, &header, texture);
    uint64_t offset = metadata.size;
    uint8_t *start = metadata.failed ? NULL : texture_bytes_extend(file, metadata.size);
    if (start)
        memcpy(start, metadata.data, metadata.size);
    buffer_free(&metadata);
    if (!start)
        return FAIL_MEMORY(error);

    for (int level = texture->levels - 1; level >= 0; level--) {
        size_t size = size_of_all_faces(texture, level);
        header.index[level].inflated_size = size;
        if (packaging.zstd)
            size = add_compressed_level(file, texture, level);
        else
            add_level(file, texture, level);
        if (size == 0)
            return FAIL_MEMORY(error);
        header.index[level].offset = offset;
        header.index[level].size = size;
        offset += size;
    }
    memcpy(start, &header, header.descriptor_offset);
    return true;
}

static bool read_format(uint32_t vulkan, Texture *texture, Packing *packing, Error *error)
{
    if (vulkan == BC1_WITHOUT_ALPHA || vulkan == BC1_WITHOUT_ALPHA + 1) {
        texture->reading = (TextureReading){.swizzle = OPAQUE_SWIZZLE};
        vulkan += 2;
    }
    if (!vulkan)
        return FAIL_AS(error, ERROR_UNSUPPORTED,
                       "Basis Universal data; transcode it, or use the source image");
    for (int f = 0; f < FORMAT_COUNT; f++) {
        texture->format = (PixelFormat)f;
        if (vulkan == FORMATS[f].ktx.vulkan || vulkan == FORMATS[f].ktx.vulkan_srgb)
            return true;
    }
    const Packing *found = packing_of_vulkan(vulkan);
    if (!found)
        return FAIL_AS(error, ERROR_UNSUPPORTED,
                       "Vulkan format %u is not one that burnish reads; use the source image",
                       vulkan);
    *packing = *found;
    texture->format = unpacked_format(packing);
    return true;
}

/* A lone channel is read as grey, whichever channels a swizzle sends it to. */
static void apply_key(const char *key, const char *value, bool is_grey, TextureReading *reading)
{
    if (strcmp(key, "KTXorientation") == 0 && *value) {
        reading->right_to_left = value[0] == 'l';
        reading->bottom_to_top = value[1] == 'u';
    }
    if (strcmp(key, "KTXswizzle") != 0 || strspn(value, "rgba01") != 4 || is_grey)
        return;
    bool is_opaque = *reading->swizzle;
    for (int c = 0; c < 4; c++)
        reading->swizzle[c] = (char)(is_opaque && value[c] == 'a' ? '1' : value[c]);
}

static bool lies_within(Bytes file, uint64_t offset, uint64_t size)
{
    return size <= file.size && offset <= file.size - size;
}

static bool copy_from(Bytes file, uint64_t offset, void *out, size_t size, Error *error)
{
    if (!lies_within(file, offset, size))
        return FAIL_TRUNCATED(error);
    memcpy(out, file.data + offset, size);
    return true;
}

/* Each pair is its length, a key and a value, padded to a whole word. Only short ones matter. */
static bool read_keys(Bytes file, const Header *header, bool is_grey, TextureReading *reading,
                      Error *error)
{
    uint64_t end = (uint64_t)header->keys_offset + header->keys_size;
    uint32_t length;
    for (uint64_t at = header->keys_offset; at < end; at += 4 + ((uint64_t)length + 3) / 4 * 4) {
        char pair[32] = "";
        if (!copy_from(file, at, &length, sizeof length, error))
            return false;
        if (length < 2 || at + 4 + length > end)
            return FAIL_DAMAGED(error, "a key has the wrong length; export it again");
        if (length < sizeof pair - 1 && !copy_from(file, at + 4, pair, length, error))
            return false;
        apply_key(pair, pair + strlen(pair) + 1, is_grey, reading);
    }
    return true;
}

static bool read_shape(const Header *header, Texture *texture, Error *error)
{
    if ((header->faces != 1 && header->faces != CUBE_FACES) || (header->faces > 1 && header->depth))
        return FAIL_DAMAGED(error, "%u faces; export it again", header->faces);
    TextureShape shape = {.width = header->width,
                          .height = header->height ? header->height : 1,
                          .levels = header->levels,
                          .layers = header->layers,
                          .faces = header->depth ? header->depth : header->faces,
                          .is_volume = header->depth > 0};
    return texture_set_shape(texture, shape, error);
}

static bool read_header(Bytes file, Header *header, Texture *texture, TextureFacts *facts,
                        Error *error)
{
    uint8_t descriptor[FLAGS_BYTE + 1];
    if (!copy_from(file, 0, header, FIXED_BYTES, error))
        return false;
    if (!copy_from(file, header->descriptor_offset, descriptor, sizeof descriptor, error))
        return false;
    if (!read_format(header->format, texture, &facts->packing, error))
        return false;
    if (header->scheme != 0 && header->scheme != ZSTANDARD)
        return FAIL_AS(error, ERROR_UNSUPPORTED,
                       "supercompression scheme %u is not read; use Zstandard or none",
                       header->scheme);
    if (!read_shape(header, texture, error))
        return false;
    size_t index_size = (size_t)texture->levels * sizeof *header->index;
    if (!copy_from(file, FIXED_BYTES, header->index, index_size, error))
        return false;
    texture->srgb = descriptor[TRANSFER_BYTE] == SRGB;
    texture->reading.premultiplied = descriptor[FLAGS_BYTE] & PREMULTIPLIED;
    facts->has_other_primaries = descriptor[PRIMARIES_BYTE] > PRIMARIES_BT709;
    facts->packaging = (Packaging){.container = CONTAINER_KTX2, .zstd = header->scheme};
    return read_keys(file, header, holds_red_alone(texture, &facts->packing), &texture->reading,
                     error);
}

static size_t texels_in_level(const Texture *texture, int level)
{
    return (size_t)level_size(texture->width, level) * (size_t)level_size(texture->height, level);
}

static size_t stored_face_size(const Texture *texture, const Packing *packing, int level)
{
    return packing->bytes ? texels_in_level(texture, level) * (size_t)packing->bytes
                          : texture_level_size(texture, level);
}

static bool check_levels(Bytes file, const Header *header, const Texture *texture,
                         const Packing *packing, Error *error)
{
    for (int level = 0; level < texture->levels; level++) {
        uint64_t wanted = stored_face_size(texture, packing, level) * (uint64_t)texture->faces;
        uint64_t size = header->index[level].size;
        if (!lies_within(file, header->index[level].offset, size))
            return FAIL_TRUNCATED(error);
        if (size == 0 || (header->scheme ? header->index[level].inflated_size : size) != wanted)
            return FAIL_DAMAGED(error, "level %d has the wrong length; export it again", level);
    }
    return true;
}

static void copy_faces(const uint8_t *stored, int level, const Packing *packing, Texture *texture)
{
    size_t face_size = stored_face_size(texture, packing, level);
    for (int face = 0; face < texture->faces; face++, stored += face_size) {
        uint8_t *out = texture_level(texture, face, level);
        if (packing->bytes)
            unpack_texels(packing, stored, texels_in_level(texture, level), out);
        else
            memcpy(out, stored, face_size);
    }
}

static bool inflate(Bytes stored, int level, uint8_t *out, size_t size, Error *error)
{
    size_t result = ZSTD_decompress(out, size, stored.data, stored.size);
    if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation)
        return FAIL_MEMORY(error);
    if (result != size)
        return FAIL_DAMAGED(error, "level %d does not decompress; export it again", level);
    return true;
}

static bool read_level(Bytes file, const Header *header, int level, const Packing *packing,
                       Texture *texture, Error *error)
{
    Bytes stored = {file.data + header->index[level].offset, (size_t)header->index[level].size};
    if (header->scheme != ZSTANDARD) {
        copy_faces(stored.data, level, packing, texture);
        return true;
    }
    size_t size = (size_t)header->index[level].inflated_size;
    if (!packing->bytes && faces_are_adjacent(texture))
        return inflate(stored, level, texture_level(texture, 0, level), size, error);
    uint8_t *inflated = malloc(size);
    if (!inflated)
        return FAIL_MEMORY(error);
    bool ok = inflate(stored, level, inflated, size, error);
    if (ok)
        copy_faces(inflated, level, packing, texture);
    free(inflated);
    return ok;
}

bool ktx2_read(Bytes file, TexturePart part, Texture *texture, TextureFacts *facts, Error *error)
{
    Header header = {0};
    if (!read_header(file, &header, texture, facts, error))
        return false;
    if (part == READ_HEADER)
        return true;
    if (!check_levels(file, &header, texture, &facts->packing, error))
        return false;
    if (part == READ_TOP_LEVEL)
        texture->levels = 1;
    if (texture->levels == 1 && !header.scheme && !facts->packing.bytes) {
        texture->data = file.data + header.index[0].offset;
        facts->points_into_file = true;
        return true;
    }
    if (!texture_allocate(texture, error))
        return false;
    for (int level = 0; level < texture->levels; level++)
        if (!read_level(file, &header, level, &facts->packing, texture, error))
            return false;
    return true;
}
