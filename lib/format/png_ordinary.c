/* The pixels of an ordinary PNG, inflated in one step by libdeflate, which is about three times as
 * fast as zlib. Nothing here explains a failure: libpng then reads the file, or says why not. */
#include "base/endian.h"
#include "format/image_codecs.h"
#include "format/png_filters.h"

#include <libdeflate.h>
#include <string.h>

enum { CHUNK_START_BYTES = 8, CHECKSUM_BYTES = 4 };

/* libdeflate needs all the compressed bytes in memory beside the pixels. libpng does not, so it
 * gets the files for which that would be much. */
static uint64_t most_compressed_bytes(const Image *image)
{
    return (8 << 20) + 3 * (uint64_t)image->width * (uint64_t)image->height;
}

typedef struct {
    uint32_t size;
    char kind[5];
} Chunk;

static bool read_chunk_start(ByteStream *stream, Chunk *chunk)
{
    uint8_t start[CHUNK_START_BYTES];
    if (stream_read_some(stream, start, sizeof start) != sizeof start)
        return false;
    *chunk = (Chunk){.size = load_be32(start)};
    memcpy(chunk->kind, start + 4, 4);
    return (uint64_t)chunk->size + CHECKSUM_BYTES <= stream_remaining(stream);
}

static bool read_checked_contents(ByteStream *stream, Chunk chunk, uint8_t *contents)
{
    uint8_t checksum[CHECKSUM_BYTES];
    if (stream_read_some(stream, contents, chunk.size) != chunk.size ||
        stream_read_some(stream, checksum, sizeof checksum) != sizeof checksum)
        return false;
    uint32_t of_kind = libdeflate_crc32(0, chunk.kind, 4);
    return libdeflate_crc32(of_kind, contents, chunk.size) == load_be32(checksum);
}

/* A chunk that a reader may skip has a name of letters, of which the first is small. */
static bool may_be_skipped(Chunk chunk)
{
    static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    return chunk.kind[0] >= 'a' && strspn(chunk.kind, LETTERS) == 4;
}

/* Joins the IDAT chunks in `room`, and checks that the file ends as it should. */
static bool read_compressed(ByteStream *stream, Bytes room, size_t *size)
{
    Chunk chunk;
    if (!read_chunk_start(stream, &chunk))
        return false;
    for (*size = 0; strcmp(chunk.kind, "IDAT") == 0;) {
        if (chunk.size > room.size - *size)
            return false;
        if (!read_checked_contents(stream, chunk, room.data + *size))
            return false;
        *size += chunk.size;
        if (!read_chunk_start(stream, &chunk))
            return false;
    }
    while (may_be_skipped(chunk)) {
        stream->position += (uint64_t)chunk.size + CHECKSUM_BYTES;
        if (!read_chunk_start(stream, &chunk))
            return false;
    }
    return strcmp(chunk.kind, "IEND") == 0 && chunk.size == 0 &&
           read_checked_contents(stream, chunk, room.data);
}

/* libdeflate verifies the stream's own checksum, and that it fills the rows exactly. */
static bool inflate_rows(ByteStream *stream, Image *image)
{
    size_t size, room_size = os_reusable_size((size_t)stream_remaining(stream));
    Bytes room = {os_alloc_pixels(room_size), room_size};
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    bool ok = room.data && inflater && read_compressed(stream, room, &size);
    if (ok)
        ok = libdeflate_zlib_decompress(inflater, room.data, size,
                                        (uint8_t *)image->pixels + PNG_MARGIN,
                                        png_filtered_size(image), NULL) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    os_free_pixels(room.data);
    return ok;
}

typedef struct {
    ByteStream *stream;
    Image *image;
    bool ok;
} Inflation;

/* One thread must inflate it all, but an idle one can have its memory ready. */
static void inflate_or_prepare(void *context, int index, int slot)
{
    (void)slot;
    Inflation *job = context;
    if (index == 0)
        job->ok = inflate_rows(job->stream, job->image);
    else
        os_prepare_pixels(job->image->pixels, png_filtered_size(job->image));
}

static bool inflate_with_help(ImageRequest request, Image *image)
{
    enum { LEAST_HELPED_BYTES = 4 << 20 };
    if (!request.pool || png_filtered_size(image) < LEAST_HELPED_BYTES)
        return inflate_rows(request.stream, image);
    Inflation job = {.stream = request.stream, .image = image};
    pool_run(request.pool, 2, inflate_or_prepare, &job);
    return job.ok;
}

bool read_ordinary_png(ImageRequest request, Image *image)
{
    ByteStream *stream = request.stream;
    if (stream_remaining(stream) > most_compressed_bytes(image))
        return false;
    image->pixels = os_alloc_pixels(PNG_MARGIN + png_filtered_size(image));
    if (!image->pixels)
        return false;
    uint64_t position = stream->position;
    stream->position -= CHUNK_START_BYTES;
    if (inflate_with_help(request, image) && png_unfilter(request.pool, image))
        return true;
    os_free_pixels(image->pixels);
    image->pixels = NULL;
    stream->position = position;
    return false;
}
