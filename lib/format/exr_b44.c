/* B44 and B44A ("Technical Introduction to OpenEXR"): halves in blocks of 4x4, each of 14 bytes, or
 * of 3 if it is flat. Channels of other types are stored as they are. */
#include "base/endian.h"
#include "format/exr_lossy.h"
#include "image/half.h"

#include <math.h>
#include <string.h>

enum { SIDE = 4, FULL_BYTES = 14, FLAT_BYTES = 3, FIRST_FLAT_SHIFT = 13 };

/* After the first sample, a block is sixteen fields of 6 bits: a shift, then the differences. */
static uint32_t field_at(const uint8_t *block, int index)
{
    const uint8_t *group = block + 2 + (ptrdiff_t)3 * (index / 4);
    return (load_be16(group) << 8 | group[2]) >> (18 - 6 * (index % 4)) & 63;
}

/* The first column is a chain of differences downwards, and each row is one rightwards. The sums
 * are halves with their bits changed so as to sort as integers. */
static bool read_block(Bytes *packed, uint16_t halves[SIDE][SIDE])
{
    Bytes block;
    bool is_flat = packed->size >= FLAT_BYTES && packed->data[2] >> 2 >= FIRST_FLAT_SHIFT;
    if (!take_bytes(packed, is_flat ? FLAT_BYTES : FULL_BYTES, &block))
        return false;
    uint32_t sums[SIDE][SIDE], shift = is_flat ? 0 : field_at(block.data, 0);
    for (int x = 0; x < SIDE; x++) {
        for (int y = 0; y < SIDE; y++) {
            if (is_flat || x + y == 0)
                sums[y][x] = load_be16(block.data);
            else
                sums[y][x] = (x > 0 ? sums[y][x - 1] : sums[y - 1][0]) +
                             ((field_at(block.data, SIDE * x + y) - 32) << shift);
            halves[y][x] = (uint16_t)(sums[y][x] & 0x8000 ? sums[y][x] & 0x7FFF : ~sums[y][x]);
        }
    }
    return true;
}

/* A channel that is marked as perceptually linear is stored as exp(value / 8). */
static uint16_t undo_exponential(uint16_t half)
{
    double stored = half_to_float(half);
    return isfinite(stored) && stored >= 0 ? half_from_float((float)(8 * log(stored))) : 0;
}

static bool read_plane(Bytes *packed, const ExrPlane *plane)
{
    for (int top = 0; top < plane->height; top += SIDE) {
        for (int left = 0; left < plane->width; left += SIDE) {
            uint16_t halves[SIDE][SIDE];
            if (!read_block(packed, halves))
                return false;
            for (int y = 0; plane->is_wanted && y < min_int(SIDE, plane->height - top); y++) {
                for (int x = 0; plane->channel->p_linear && x < SIDE; x++)
                    halves[y][x] = undo_exponential(halves[y][x]);
                memcpy(plane->samples +
                           2 * ((size_t)(top + y) * (size_t)plane->width + (size_t)left),
                       halves[y], 2 * (size_t)min_int(SIDE, plane->width - left));
            }
        }
    }
    return true;
}

bool exr_decode_b44(Bytes packed, const ExrPlane *planes, int count, Error *error)
{
    for (const ExrPlane *plane = planes; plane < planes + count; plane++) {
        if (plane->channel->pixel_type == EXR_PIXEL_HALF) {
            if (!read_plane(&packed, plane))
                return FAIL_DAMAGED_PIXELS(error);
            continue;
        }
        Bytes stored;
        if (!take_bytes(&packed, exr_plane_size(plane), &stored))
            return FAIL_DAMAGED_PIXELS(error);
        memcpy(plane->samples, stored.data, stored.size);
    }
    return true;
}
