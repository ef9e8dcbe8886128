/* The flattened image of a Photoshop file, after Adobe's "Photoshop File Formats Specification".
 * stb_image reads only 8-bit RGB rightly, and takes every fourth channel for transparency. */
#include "base/endian.h"
#include "format/icc.h"
#include "format/image_codecs.h"

#include <stdlib.h>
#include <string.h>

enum { GREY_MODE = 1, RGB_MODE = 3, RAW = 0, RUN_LENGTH = 1, ICC_RESOURCE = 1039 };

static bool read_number(ByteStream *stream, size_t bytes, uint64_t *number, Error *error)
{
    uint8_t field[8];
    if (!stream_read(stream, field, bytes, error))
        return false;
    *number = 0;
    for (size_t i = 0; i < bytes; i++)
        *number = *number << 8 | field[i];
    return *number < (uint64_t)1 << 60 || FAIL_TRUNCATED(error);
}

static bool read_resources(ByteStream *stream, bool is_float, ImageFacts *facts, Error *error)
{
    uint64_t size, id, name_size;
    if (!read_number(stream, 4, &size, error))
        return false;
    uint64_t end = stream->position + size;
    while (stream->position + 12 <= end) {
        stream->position += 4;
        if (!read_number(stream, 2, &id, error) || !read_number(stream, 1, &name_size, error))
            return false;
        stream->position += name_size | 1; /* fields are padded to even sizes */
        if (!read_number(stream, 4, &size, error))
            return false;
        uint64_t next = stream->position + size + size % 2;
        uint8_t profile[4096];
        if (id == ICC_RESOURCE)
            icc_describe(
                profile,
                stream_read_some(stream, profile, size < sizeof profile ? size : sizeof profile),
                is_float, facts);
        stream->position = next;
    }
    stream->position = end;
    return true;
}

/* A negative count of layers marks the first extra channel as the image's transparency. */
static bool skip_layers(ByteStream *stream, size_t length_bytes, bool *is_transparent, Error *error)
{
    uint64_t size, info_size = 0, layers = 0;
    if (!read_number(stream, length_bytes, &size, error))
        return false;
    uint64_t end = stream->position + size;
    if ((size >= length_bytes && !read_number(stream, length_bytes, &info_size, error)) ||
        (info_size >= 2 && !read_number(stream, 2, &layers, error)))
        return false;
    *is_transparent = layers >= 0x8000;
    stream->position = end;
    return true;
}

/* PackBits. */
static bool read_runs(ByteStream *stream, void *to, size_t size, Error *error)
{
    uint8_t *row = to;
    for (size_t done = 0; done < size;) {
        uint8_t code;
        if (!stream_read(stream, &code, 1, error))
            return false;
        size_t count = code < 128 ? code + 1u : code > 128 ? 257u - code : 0;
        if (count > size - done)
            return FAIL(error, "damaged PSD: a run passes the end of its row; save it again");
        if (!stream_read(stream, row + done, code < 128 ? count : code > 128, error))
            return false;
        if (code > 128)
            memset(row + done, row[done], count);
        done += count;
    }
    return true;
}

static bool read_planes(ByteStream *stream, bool run_length, Image *image, Error *error)
{
    size_t bytes = sample_size(image->type), width = (size_t)image->width;
    uint8_t *row = calloc(width, bytes);
    bool ok = row || FAIL_MEMORY(error);
    for (size_t c = 0; c < (size_t)image->channels; c++) {
        for (int y = 0; ok && y < image->height; y++) {
            ok = (run_length ? read_runs : stream_read)(stream, row, width * bytes, error);
            uint8_t *texel = (uint8_t *)image_row(image, y) + c * bytes;
            for (size_t x = 0; x < width; x++, texel += (size_t)image->channels * bytes)
                for (size_t i = 0; i < bytes; i++)
                    texel[i] = row[(x + 1) * bytes - 1 - i];
        }
    }
    free(row);
    return ok;
}

static bool check_kind(uint32_t mode, uint32_t bits, uint32_t channels, Error *error)
{
    static const char *const modes[] = {"bitmap",  "greyscale", "indexed",      "RGB",     "CMYK",
                                        "unknown", "unknown",   "multichannel", "duotone", "Lab"};
    if (mode != RGB_MODE && mode != GREY_MODE)
        return FAIL(error, "a PSD in %s mode; convert it to RGB, or export it as PNG",
                    mode < (uint32_t)COUNT_OF(modes) ? modes[mode] : "unknown");
    return ((bits == 8 || bits == 16 || bits == 32) && channels >= (mode == RGB_MODE ? 3 : 1)) ||
           FAIL(error, "damaged PSD: %u channels of %u bits; save it again", channels, bits);
}

bool read_psd(ImageRequest request, Image *image, ImageFacts *facts, Error *error)
{
    ByteStream *stream = request.stream;
    uint8_t header[26];
    if (!stream_read(stream, header, sizeof header, error))
        return false;
    size_t large = load_be16(header + 4) == 2; /* a PSB file, whose lengths are twice as long */
    uint32_t channels = load_be16(header + 12), height = load_be32(header + 14);
    uint32_t width = load_be32(header + 18), bits = load_be16(header + 22),
             mode = load_be16(header + 24);
    uint64_t palette_size, compression;
    bool is_transparent;
    if (!image_check_size(width, height, error) || !check_kind(mode, bits, channels, error) ||
        !read_number(stream, 4, &palette_size, error))
        return false;
    stream->position += palette_size;
    if (!read_resources(stream, bits == 32, facts, error) ||
        !skip_layers(stream, (size_t)4 << large, &is_transparent, error) ||
        !read_number(stream, 2, &compression, error))
        return false;
    if (compression != RAW && compression != RUN_LENGTH)
        return FAIL(error, "a PSD whose flattened image is ZIP-compressed; export it as PNG");
    if (compression == RUN_LENGTH) /* the rows' lengths, which their runs imply */
        stream->position += (uint64_t)channels * height * (2u << large);

    int kept = min_int((int)channels, mode == RGB_MODE ? 4 : 2);
    SampleType type = bits == 8 ? SAMPLE_U8 : bits == 16 ? SAMPLE_U16 : SAMPLE_F32;
    if (request.size_only)
        return image_describe(image, width, height, kept, type, error);
    if (!image_create(image, width, height, kept, type, error) ||
        !read_planes(stream, compression == RUN_LENGTH, image, error))
        return false;
    if (is_transparent)
        image_remove_matte(image, 1.0f);
    return true;
}
