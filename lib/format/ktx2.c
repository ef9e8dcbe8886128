/* KTX 2.0, after Khronos's "KTX File Format Specification" and "Data Format Specification" 1.3. */
#include "format/texture_codecs.h"

#include "base/endian.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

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

static const struct {
    uint32_t vulkan, vulkan_srgb;
    Packing packing;
} PACKINGS[] = {
    {9, 15, {1, {0xFF, 0, 0, 0}}},
    {16, 22, {2, {0xFF, 0xFF00, 0, 0}}},
    {23, 29, {3, {0xFF, 0xFF00, 0xFF0000, 0}}},
    {44, 50, {4, {0xFF0000, 0xFF00, 0xFF, 0xFF000000}}},
};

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

static void compress_tail(Buffer *out, size_t start)
{
    size_t room = ZSTD_compressBound(out->size - start);
    void *packed = out->failed ? NULL : malloc(room);
    size_t size =
        packed ? ZSTD_compress(packed, room, out->data + start, out->size - start, ZSTANDARD_LEVEL)
               : 0;
    out->failed |= !packed || ZSTD_isError(size);
    out->size = start;
    if (!out->failed)
        buffer_append(out, packed, size);
    free(packed);
}

bool ktx2_stage(Outputs *outputs, const char *path, const Texture *texture, Packaging packaging,
                Error *error)
{
    static const char writer[] = "KTXwriter\0burnish";
    const FormatInfo *format = &FORMATS[texture->format];
    uint32_t srgb_format = texture->srgb ? format->ktx.vulkan_srgb : 0;
    Header header = {.identifier = KTX2_SIGNATURE,
                     .format = srgb_format ? srgb_format : format->ktx.vulkan,
                     .type_size = format->block_width > 1 ? 1 : (uint32_t)format->block_bytes / 4,
                     .width = (uint32_t)texture->width,
                     .height = (uint32_t)texture->height,
                     .depth = texture->is_volume ? (uint32_t)texture->faces : 0,
                     .faces = texture->is_volume ? 1 : (uint32_t)texture->faces,
                     .levels = (uint32_t)texture->levels,
                     .scheme = packaging.zstd ? ZSTANDARD : 0};
    Buffer out = {0};
    header.descriptor_offset = FIXED_BYTES + header.levels * (uint32_t)sizeof *header.index;
    buffer_append(&out, &header, header.descriptor_offset);
    put_descriptor(&out, texture);
    header.keys_offset = (uint32_t)out.size;
    header.descriptor_size = header.keys_offset - header.descriptor_offset;
    put_words(&out, &(uint32_t){sizeof writer}, 1);
    buffer_append(&out, writer, sizeof writer);
    pad(&out, 4);
    header.keys_size = (uint32_t)out.size - header.keys_offset;
    for (int level = texture->levels - 1; level >= 0; level--) {
        pad(&out, packaging.zstd ? 1 : (size_t)format->block_bytes);
        size_t start = out.size;
        for (int face = 0; face < texture->faces; face++)
            buffer_append(&out, texture_level(texture, face, level),
                          texture_level_size(texture, level));
        header.index[level].inflated_size = out.size - start;
        if (packaging.zstd)
            compress_tail(&out, start);
        header.index[level].offset = start;
        header.index[level].size = out.size - start;
    }
    buffer_write_at(&out, 0, &header, header.descriptor_offset);
    bool ok = outputs_stage_buffer(outputs, path, &out, error);
    buffer_free(&out);
    return ok;
}

static bool read_format(uint32_t vulkan, Texture *texture, Packing *packing, Error *error)
{
    if (vulkan == BC1_WITHOUT_ALPHA || vulkan == BC1_WITHOUT_ALPHA + 1) {
        texture->reading = (TextureReading){.swizzle = OPAQUE_SWIZZLE};
        vulkan += 2;
    }
    for (int f = 0; vulkan && f < FORMAT_COUNT; f++) {
        texture->format = (PixelFormat)f;
        if (vulkan == FORMATS[f].ktx.vulkan || vulkan == FORMATS[f].ktx.vulkan_srgb)
            return true;
    }
    texture->format = FORMAT_RGBA8;
    for (int i = 0; i < COUNT_OF(PACKINGS); i++) {
        *packing = PACKINGS[i].packing;
        if (vulkan == PACKINGS[i].vulkan || vulkan == PACKINGS[i].vulkan_srgb)
            return true;
    }
    return vulkan
               ? FAIL(error, "Vulkan format %u is not one that burnish reads; use the source image",
                      vulkan)
               : FAIL(error, "Basis Universal data; transcode it, or use the source image");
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

/* Each pair is its length, a key and a value, padded to a whole word. Only short ones matter here.
 */
static bool read_keys(FILE *file, const Header *header, bool is_grey, TextureReading *reading,
                      Error *error)
{
    uint64_t end = (uint64_t)header->keys_offset + header->keys_size;
    uint32_t length;
    for (uint64_t at = header->keys_offset; at < end; at += 4 + ((uint64_t)length + 3) / 4 * 4) {
        char pair[32] = "";
        if (!(os_seek(file, at) || FAIL_TRUNCATED(error)) ||
            !read_exactly(file, (uint8_t *)&length, 4, error))
            return false;
        if (length < 2 || at + 4 + length > end)
            return FAIL(error, "damaged KTX2: a key has the wrong length; export it again");
        if (length < sizeof pair - 1 && !read_exactly(file, (uint8_t *)pair, length, error))
            return false;
        apply_key(pair, pair + strlen(pair) + 1, is_grey, reading);
    }
    return true;
}

static bool read_header(FILE *file, Header *header, Texture *texture, TextureFacts *facts,
                        Error *error)
{
    uint8_t descriptor[FLAGS_BYTE + 1];
    if (!read_exactly(file, (uint8_t *)header, FIXED_BYTES, error) ||
        !read_format(header->format, texture, &facts->packing, error))
        return false;
    if (header->scheme != 0 && header->scheme != ZSTANDARD)
        return FAIL(error, "supercompression scheme %u is not read; use Zstandard or none",
                    header->scheme);
    if ((header->faces != 1 && header->faces != CUBE_FACES) || (header->faces > 1 && header->depth))
        return FAIL(error, "damaged KTX2: %u faces; export it again", header->faces);
    TextureShape shape = {
        header->width,  header->height ? header->height : 1,           header->levels,
        header->layers, header->depth ? header->depth : header->faces, header->depth > 0};
    if (!texture_set_shape(texture, shape, error) ||
        !read_exactly(file, (uint8_t *)header->index,
                      (size_t)texture->levels * sizeof *header->index, error) ||
        !(os_seek(file, header->descriptor_offset) || FAIL_TRUNCATED(error)) ||
        !read_exactly(file, descriptor, sizeof descriptor, error))
        return false;
    texture->srgb = descriptor[TRANSFER_BYTE] == SRGB;
    texture->reading.premultiplied = descriptor[FLAGS_BYTE] & PREMULTIPLIED;
    facts->has_other_primaries = descriptor[PRIMARIES_BYTE] > PRIMARIES_BT709;
    return read_keys(file, header, holds_red_alone(texture, &facts->packing), &texture->reading,
                     error);
}

static size_t stored_face_size(const Texture *texture, const Packing *packing, int level)
{
    return packing->bytes ? texture_level_size(texture, level) / 4 * packing->bytes
                          : texture_level_size(texture, level);
}

static bool read_level(FILE *file, const Header *header, int level, const Packing *packing,
                       Texture *texture, Error *error)
{
    size_t face_size = stored_face_size(texture, packing, level),
           size = face_size * (size_t)texture->faces;
    uint8_t *stored = malloc((size_t)header->index[level].size),
            *inflated = header->scheme ? malloc(size) : NULL;
    bool ok = ((stored && (inflated || !header->scheme)) || FAIL_MEMORY(error)) &&
              (os_seek(file, header->index[level].offset) || FAIL_TRUNCATED(error)) &&
              read_exactly(file, stored, (size_t)header->index[level].size, error) &&
              (!inflated ||
               ZSTD_decompress(inflated, size, stored, (size_t)header->index[level].size) == size ||
               FAIL(error, "damaged KTX2: level %d does not decompress; export it again", level));
    for (int face = 0; ok && face < texture->faces; face++) {
        memcpy(texture_level(texture, face, level),
               (inflated ? inflated : stored) + (size_t)face * face_size, face_size);
        unpack_to_rgba8(texture_level(texture, face, level), texture_level_size(texture, level) / 4,
                        packing);
    }
    free(stored);
    free(inflated);
    return ok;
}

bool ktx2_read(TextureInput input, Texture *texture, TextureFacts *facts, Error *error)
{
    Header header = {0};
    if (!read_header(input.file, &header, texture, facts, error))
        return false;
    facts->packaging = (Packaging){.container = CONTAINER_KTX2, .zstd = header.scheme};
    if (input.shape_only)
        return true;
    for (int level = 0; level < texture->levels; level++) {
        uint64_t wanted =
                     stored_face_size(texture, &facts->packing, level) * (uint64_t)texture->faces,
                 size = header.index[level].size;
        if (size > input.size || header.index[level].offset > input.size - size)
            return FAIL_TRUNCATED(error);
        if (size == 0 || (header.scheme ? header.index[level].inflated_size : size) != wanted)
            return FAIL(error, "damaged KTX2: level %d has the wrong length; export it again",
                        level);
    }
    bool ok = texture_allocate(texture, error);
    for (int level = 0; ok && level < texture->levels; level++)
        ok = read_level(input.file, &header, level, &facts->packing, texture, error);
    return ok;
}
