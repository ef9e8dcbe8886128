/* DDS files, after Microsoft's "Programming Guide for DDS". */
#include "format/texture_codecs.h"

#include <string.h>

/* A file starts with these 32-bit words. Those from DXGI_FORMAT on follow a "DX10" code. */
enum {
    MAGIC,
    HEADER_SIZE,
    FLAGS,
    HEIGHT,
    WIDTH,
    PITCH_OR_SIZE,
    DEPTH,
    MIP_COUNT,
    PIXEL_FORMAT_SIZE = 19,
    PIXEL_FLAGS,
    CODE,
    BITS_PER_TEXEL,
    MASKS, /* red, green, blue, alpha */
    CAPS = MASKS + 4,
    CAPS2,
    PLAIN_WORDS = 32,
    DXGI_FORMAT = PLAIN_WORDS,
    DIMENSION,
    MISC_FLAGS,
    ARRAY_SIZE,
    ALPHA_MODE,
    DX10_WORDS
};

enum {
    FLAGS_REQUIRED = 0x1007, /* caps, height, width, pixel format */
    FLAG_PITCH = 0x8,
    FLAG_MIP_COUNT = 0x20000,
    FLAG_LINEAR_SIZE = 0x80000,
    FLAG_DEPTH = 0x800000,
    PIXELS_HAVE_ALPHA = 0x1,
    PIXELS_ALPHA_ONLY = 0x2,
    PIXELS_CODE = 0x4,
    PIXELS_RGB = 0x40,
    PIXELS_LUMINANCE = 0x20000,
    CAP_COMPLEX = 0x8,
    CAP_TEXTURE = 0x1000,
    CAP_MIPMAP = 0x400000,
    CAP2_CUBE = 0x200,
    CAP2_CUBE_WITH_ALL_FACES = 0xFE00,
    CAP2_VOLUME = 0x200000,
    DIMENSION_2D = 3,
    DIMENSION_3D = 4,
    MISC_CUBE = 0x4,
    ALPHA_MODE_BITS = 0x7,
    ALPHA_PREMULTIPLIED = 2,
    ALPHA_OPAQUE = 3,

};

static const Packing RGBA8_PACKING = {4, {0xFF, 0xFF00, 0xFF0000, 0xFF000000}};

static const struct {
    uint32_t dxgi, dxgi_srgb;
    Packing packing;
} DXGI_PACKINGS[] = {
    {87, 91, {4, {0xFF0000, 0xFF00, 0xFF, 0xFF000000}}}, /* B8G8R8A8 */
    {88, 93, {4, {0xFF0000, 0xFF00, 0xFF, 0}}},          /* B8G8R8X8 */
    {85, 0, {2, {0xF800, 0x7E0, 0x1F, 0}}},              /* B5G6R5 */
    {49, 0, {2, {0xFF, 0xFF00, 0, 0}}},                  /* R8G8 */
    {86, 0, {2, {0x7C00, 0x3E0, 0x1F, 0x8000}}},         /* B5G5R5A1 */
    {115, 0, {2, {0xF00, 0xF0, 0xF, 0xF000}}},           /* B4G4R4A4 */
    {61, 0, {1, {0xFF, 0, 0, 0}}},                       /* R8 */
    {65, 0, {1, {0, 0, 0, 0xFF}}},                       /* A8 */
};

bool dds_stage(Outputs *outputs, const char *path, const Texture *texture, Packaging packaging,
               Error *error)
{
    DdsHeader header = packaging.header;
    PixelFormat format = texture->format;
    bool compressed = format_is_compressed(format), volume = texture->is_volume,
         cube = texture->faces == CUBE_FACES && !volume;
    bool mipped = texture->levels > 1;
    uint32_t words[DX10_WORDS] = {
        [MAGIC] = FOURCC('D', 'D', 'S', ' '),
        [HEADER_SIZE] = 124,
        [FLAGS] = FLAGS_REQUIRED | FLAG_MIP_COUNT | (compressed ? FLAG_LINEAR_SIZE : FLAG_PITCH) |
                  (volume ? FLAG_DEPTH : 0),
        [DEPTH] = volume ? (uint32_t)texture->faces : 0,
        [HEIGHT] = (uint32_t)texture->height,
        [WIDTH] = (uint32_t)texture->width,
        [PITCH_OR_SIZE] =
            (uint32_t)format_size(format, texture->width, compressed ? texture->height : 1),
        [MIP_COUNT] = (uint32_t)texture->levels,
        [PIXEL_FORMAT_SIZE] = 32,
        [PIXEL_FLAGS] = PIXELS_CODE,
        [CODE] = FORMATS[format].dds.code,
        [CAPS] =
            CAP_TEXTURE | (mipped ? CAP_MIPMAP : 0) | (mipped || cube || volume ? CAP_COMPLEX : 0),
        [CAPS2] = cube     ? CAP2_CUBE_WITH_ALL_FACES
                  : volume ? CAP2_VOLUME
                           : 0,
        [DXGI_FORMAT] = texture->srgb && FORMATS[format].dds.dxgi_srgb
                            ? FORMATS[format].dds.dxgi_srgb
                            : FORMATS[format].dds.dxgi,
        [DIMENSION] = volume ? DIMENSION_3D : DIMENSION_2D,
        [MISC_FLAGS] = cube ? MISC_CUBE : 0,
        [ARRAY_SIZE] = 1,
    };
    size_t word_count = PLAIN_WORDS;
    if (header == DDS_PLAIN && format == FORMAT_RGBA8) {
        words[PIXEL_FLAGS] = PIXELS_RGB | PIXELS_HAVE_ALPHA;
        words[BITS_PER_TEXEL] = 32;
        memcpy(&words[MASKS], RGBA8_PACKING.masks, sizeof RGBA8_PACKING.masks);
    } else if (header == DDS_DX10 || !words[CODE]) {
        words[CODE] = FOURCC('D', 'X', '1', '0');
        word_count = DX10_WORDS;
    }
    Bytes parts[] = {{(uint8_t *)words, 4 * word_count}, {texture->data, texture_size(texture)}};
    return outputs_stage(outputs, path, parts, COUNT_OF(parts), error);
}

static bool format_from_dxgi(uint32_t dxgi, Texture *texture, Packing *packing, Error *error)
{
    for (int f = 0; dxgi && f < FORMAT_COUNT; f++) {
        texture->format = (PixelFormat)f;
        texture->srgb = dxgi == FORMATS[f].dds.dxgi_srgb;
        if (texture->srgb || dxgi == FORMATS[f].dds.dxgi || dxgi == FORMATS[f].dds.dxgi_typeless)
            return true;
    }
    texture->format = FORMAT_RGBA8;
    for (int i = 0; dxgi && i < COUNT_OF(DXGI_PACKINGS); i++) {
        *packing = DXGI_PACKINGS[i].packing;
        texture->srgb = dxgi == DXGI_PACKINGS[i].dxgi_srgb;
        if (texture->srgb || dxgi == DXGI_PACKINGS[i].dxgi)
            return true;
    }
    return FAIL(error, "DXGI format %u is not one that burnish reads; use the source image", dxgi);
}

static bool format_from_code(uint32_t code, Texture *texture, Error *error)
{
    for (int f = 0; code && f < FORMAT_COUNT; f++) {
        texture->format = (PixelFormat)f;
        if (code == FORMATS[f].dds.code || code == FORMATS[f].dds.other_code)
            return true;
    }
    if (code >> 24 >= ' ')
        return FAIL(error, "format '%.4s' is not one that burnish reads; use the source image",
                    (const char *)&code);
    return FAIL(error, "Direct3D format %u is not one that burnish reads; use the source image",
                code);
}

static bool format_from_masks(const uint32_t *words, Texture *texture, Packing *packing,
                              Error *error)
{
    uint32_t flags = words[PIXEL_FLAGS], bits = words[BITS_PER_TEXEL];
    bool ok = flags & (PIXELS_RGB | PIXELS_LUMINANCE | PIXELS_ALPHA_ONLY) && bits % 8 == 0 &&
              bits >= 8 && bits <= 32;
    texture->format = FORMAT_RGBA8;
    packing->bytes = bits / 8;
    for (int c = 0; c < 4; c++) {
        uint32_t mask = words[MASKS + (flags & PIXELS_LUMINANCE && c != ALPHA ? RED : c)];
        if (c == ALPHA && !(flags & (PIXELS_HAVE_ALPHA | PIXELS_ALPHA_ONLY)))
            mask = 0;
        packing->masks[c] = mask;
        ok = ok && (!mask || mask >> __builtin_ctz(mask) <= 255);
    }
    return ok ||
           FAIL(error, "this %u-bit layout is not one that burnish reads; use the source image",
                bits);
}

/* Writers are careless with the flag for the count of levels, so the count alone decides. */
static bool read_shape(const uint32_t *words, bool dx10, Texture *texture, Error *error)
{
    bool is_volume = words[CAPS2] & CAP2_VOLUME || (dx10 && words[DIMENSION] == DIMENSION_3D);
    bool cube = dx10 ? words[MISC_FLAGS] & MISC_CUBE : words[CAPS2] & CAP2_CUBE;
    if (cube && !dx10 && (words[CAPS2] & CAP2_CUBE_WITH_ALL_FACES) != CAP2_CUBE_WITH_ALL_FACES)
        return FAIL(error, "a cube map with missing faces; export all six");
    return texture_set_shape(texture,
                             (TextureShape){words[WIDTH], words[HEIGHT], words[MIP_COUNT],
                                            words[ARRAY_SIZE],
                                            is_volume ? words[DEPTH]
                                            : cube    ? CUBE_FACES
                                                      : 1,
                                            is_volume},
                             error);
}

static bool read_header(FILE *file, Texture *texture, DdsHeader *header, Packing *packing,
                        Error *error)
{
    uint32_t words[DX10_WORDS] = {0};
    size_t got = fread(words, 4, PLAIN_WORDS, file);
    bool coded = words[PIXEL_FLAGS] & PIXELS_CODE;
    bool dx10 = coded && words[CODE] == FOURCC('D', 'X', '1', '0');
    if (dx10)
        got += fread(words + PLAIN_WORDS, 4, DX10_WORDS - PLAIN_WORDS, file);
    if (got < (dx10 ? DX10_WORDS : PLAIN_WORDS))
        return FAIL_TRUNCATED(error);
    *header = dx10 ? DDS_DX10 : DDS_PLAIN;
    uint32_t alpha_mode = words[ALPHA_MODE] & ALPHA_MODE_BITS, code = coded ? words[CODE] : 0;
    if (alpha_mode == ALPHA_OPAQUE)
        texture->reading = (TextureReading){.swizzle = OPAQUE_SWIZZLE};
    texture->reading.premultiplied = alpha_mode == ALPHA_PREMULTIPLIED ||
                                     code == FOURCC('D', 'X', 'T', '2') ||
                                     code == FOURCC('D', 'X', 'T', '4');
    return read_shape(words, dx10, texture, error) &&
           (dx10    ? format_from_dxgi(words[DXGI_FORMAT], texture, packing, error)
            : coded ? format_from_code(words[CODE], texture, error)
                    : format_from_masks(words, texture, packing, error));
}

static bool read_texels(FILE *file, uint64_t file_size, const Packing *packing, Texture *texture,
                        Error *error)
{
    size_t size = texture_size(texture), stored = packing->bytes ? size / 4 * packing->bytes : size;
    if (stored > file_size)
        return FAIL_TRUNCATED(error);
    if (!texture_allocate(texture, error))
        return false;
    if (fread(texture->data, 1, stored, file) != stored)
        return FAIL_TRUNCATED(error);
    if (memcmp(packing, &RGBA8_PACKING, sizeof *packing) != 0)
        unpack_to_rgba8(texture->data, size / 4, packing);
    return true;
}

bool dds_read(TextureInput input, Texture *texture, TextureFacts *facts, Error *error)
{
    return read_header(input.file, texture, &facts->packaging.header, &facts->packing, error) &&
           (input.shape_only ||
            read_texels(input.file, input.size, &facts->packing, texture, error));
}
