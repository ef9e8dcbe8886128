#include "format/exif.h"

#include "base/endian.h"

#include <string.h>

enum { ORIENTATION_TAG = 274, TYPE_SHORT = 3, TYPE_LONG = 4, ENTRY_BYTES = 12 };

/* By the tag's value. */
static const Orientation ORIENTATIONS[] = {
    [2] = {.from_right = true},
    [3] = {.from_right = true, .from_bottom = true},
    [4] = {.from_bottom = true},
    [5] = {.transposed = true},
    [6] = {.transposed = true, .from_right = true},
    [7] = {.transposed = true, .from_right = true, .from_bottom = true},
    [8] = {.transposed = true, .from_bottom = true},
};

static uint32_t load16(const uint8_t *at, bool big_endian)
{
    return big_endian ? load_be16(at) : load_le16(at);
}

static uint32_t load32(const uint8_t *at, bool big_endian)
{
    return big_endian ? load_be32(at) : load_le32(at);
}

static bool read_before(ByteStream *stream, uint64_t end, uint8_t *to, size_t size)
{
    return stream->position + size <= end && stream_read_some(stream, to, size) == size;
}

/* Only the first directory describes the picture: the next is a thumbnail's. */
static uint32_t find_orientation_value(ByteStream *stream, uint64_t size)
{
    uint64_t start = stream->position, end = start + size;
    uint8_t header[8], count[2], entry[ENTRY_BYTES];
    if (!read_before(stream, end, header, sizeof header))
        return 0;
    bool big_endian = memcmp(header, "MM\0*", 4) == 0;
    if (!big_endian && memcmp(header, "II*\0", 4) != 0)
        return 0;
    stream->position = start + load32(header + 4, big_endian);
    if (!read_before(stream, end, count, sizeof count))
        return 0;
    for (uint32_t left = load16(count, big_endian); left > 0; left--) {
        if (!read_before(stream, end, entry, sizeof entry))
            return 0;
        if (load16(entry, big_endian) != ORIENTATION_TAG)
            continue;
        uint32_t type = load16(entry + 2, big_endian);
        if (type == TYPE_SHORT)
            return load16(entry + 8, big_endian);
        return type == TYPE_LONG ? load32(entry + 8, big_endian) : 0;
    }
    return 0;
}

Orientation exif_orientation(ByteStream *stream, uint64_t size)
{
    uint32_t value = find_orientation_value(stream, size);
    return ORIENTATIONS[value < COUNT_OF(ORIENTATIONS) ? value : 0];
}

bool orientation_is_upright(Orientation orientation)
{
    return !orientation.transposed && !orientation.from_right && !orientation.from_bottom;
}

void orientation_place_rows(Orientation orientation, const uint8_t *rows, int first, int count,
                            Image *image)
{
    size_t texel_size = image_row_size(image) / (size_t)image->width;
    int stored_width = orientation.transposed ? image->height : image->width;
    /* Down the few rows first, so that a transposed image is written in runs. */
    for (int column = 0; column < stored_width; column++) {
        for (int row = 0; row < count; row++) {
            int x = orientation.transposed ? first + row : column;
            int y = orientation.transposed ? column : first + row;
            if (orientation.from_right)
                x = image->width - 1 - x;
            if (orientation.from_bottom)
                y = image->height - 1 - y;
            memcpy((uint8_t *)image_row(image, y) + (size_t)x * texel_size,
                   rows + (size_t)(row * stored_width + column) * texel_size, texel_size);
        }
    }
}
