/* Run-length BMP files, which stb_image does not read. */
#include "base/endian.h"
#include "format/image_codecs.h"

#include <string.h>

enum { FILE_HEADER_BYTES = 14, END_OF_ROW = 0, END_OF_IMAGE = 1, MOVE = 2 };

typedef struct {
    Image *image;
    uint8_t palette[256][4]; /* blue, green, red, unused */
    int bits;
    int x, y; /* from the bottom left */
} Canvas;

/* With four bits, `byte` holds two texels, and `index` says which is next. */
static void put(Canvas *canvas, uint8_t byte, int index)
{
    const Image *image = canvas->image;
    const uint8_t *color = canvas->palette[canvas->bits == 8 ? byte
                                           : index % 2       ? byte & 15
                                                             : byte >> 4];
    if (canvas->x >= image->width || canvas->y >= image->height)
        return;
    uint8_t *texel = (uint8_t *)image_row(image, image->height - 1 - canvas->y) + 3 * canvas->x++;
    for (int c = 0; c < 3; c++)
        texel[c] = color[2 - c];
}

static bool draw(ByteStream *stream, Canvas *canvas, Error *error)
{
    for (uint8_t pair[2], literal[256]; stream_read(stream, pair, 2, error);) {
        if (pair[0] > 0) {
            for (int i = 0; i < pair[0]; i++)
                put(canvas, pair[1], i);
        } else if (pair[1] == END_OF_IMAGE) {
            return true;
        } else if (pair[1] == END_OF_ROW) {
            canvas->x = 0;
            canvas->y = min_int(canvas->y + 1, canvas->image->height);
        } else if (pair[1] == MOVE) {
            if (!stream_read(stream, pair, 2, error))
                return false;
            canvas->x = min_int(canvas->x + pair[0], canvas->image->width);
            canvas->y = min_int(canvas->y + pair[1], canvas->image->height);
        } else {
            if (!stream_read(stream, literal, 2 * (size_t)divide_up(pair[1] * canvas->bits, 16),
                             error))
                return false;
            for (int i = 0; i < pair[1]; i++)
                put(canvas, literal[i * canvas->bits / 8], i);
        }
    }
    return false;
}

bool read_bmp_runs(ByteStream *stream, Image *image, Error *error)
{
    uint8_t header[54];
    stream->position = 0;
    if (!stream_read(stream, header, sizeof header, error))
        return false;
    Canvas canvas = {.image = image, .bits = load_le16(header + 28) == 4 ? 4 : 8};
    uint32_t colors = load_le32(header + 46), most = 1u << canvas.bits;
    stream->position = FILE_HEADER_BYTES + (uint64_t)load_le32(header + 14);
    if (!stream_read(stream, (uint8_t *)canvas.palette,
                     4 * (size_t)(colors && colors < most ? colors : most), error) ||
        !image_create(image, (int32_t)load_le32(header + 18), (int32_t)load_le32(header + 22), 3,
                      SAMPLE_U8, error))
        return false;
    memset(image->pixels, 0, image_row_size(image) * (size_t)image->height);
    stream->position = load_le32(header + 10);
    return draw(stream, &canvas, error);
}
