#include "format/jpeg_restarts.h"

#include "base/os.h"

#include <errno.h>
#include <string.h>

enum { MOST_BANDS = 16, LEAST_BAND_BYTES = 1 << 17, LEAST_BAND_ROWS = 128 };

typedef struct {
    Bytes file;
    Orientation orientation;
    Image *image;
    JpegBand bands[MOST_BANDS];
    bool ok[MOST_BANDS];
    int count;
} Banding;

/* The next marker in coded data, or -1. Leaves `at` just past it. */
static int next_marker(Bytes file, size_t *at)
{
    for (;;) {
        const uint8_t *found = memchr(file.data + *at, 0xFF, file.size - *at);
        if (!found || found + 1 == file.data + file.size)
            return -1;
        *at = (size_t)(found + 1 - file.data);
        bool is_data_or_padding = found[1] == 0 || found[1] == 0xFF;
        if (!is_data_or_padding)
            return file.data[(*at)++];
    }
}

/* A band starts at a marker that starts a row. False unless all the markers come in order. */
static bool find_bands(const JpegScan *scan, int wanted_bands, Banding *job)
{
    int units_across = divide_up(scan->width, scan->unit_width);
    int intervals = divide_up(units_across * divide_up(scan->height, scan->unit_height),
                              scan->restart_interval);
    int least_rows = max_int(divide_up(scan->height, wanted_bands), LEAST_BAND_ROWS);
    /* Enlarging chroma down the image takes the row above, so such a band drops its first units. */
    int dropped_rows = scan->unit_height > JPEG_BLOCK_SIDE ? scan->unit_height : 0;

    JpegBand *band = job->bands;
    size_t at = (size_t)scan->data_offset;
    *band = (JpegBand){.height_offset = scan->height_offset, .data_offset = at};
    for (int interval = 1; interval < intervals; interval++) {
        if (next_marker(job->file, &at) != JPEG_FIRST_RESTART + (interval - 1) % JPEG_RESTART_KINDS)
            return false;
        int unit = interval * scan->restart_interval;
        int row = unit / units_across * scan->unit_height, first_kept = row + dropped_rows;
        if (unit % units_across != 0 || first_kept - band->first_row < least_rows ||
            first_kept >= scan->height)
            continue;
        band->end_row = first_kept;
        band++;
        *band = (JpegBand){.height_offset = scan->height_offset,
                           .data_offset = at,
                           .intervals_before = interval,
                           .rows_before = row,
                           .first_row = first_kept};
    }
    band->end_row = scan->height;
    job->count = (int)(band - job->bands) + 1;
    return true;
}

static void decode_band(void *context, int index, int slot)
{
    (void)slot;
    Banding *job = context;
    ByteStream stream;
    Error ignored;
    stream_from_memory(&stream, job->file);
    job->ok[index] =
        decode_jpeg_band(&stream, job->bands[index], job->orientation, job->image, &ignored);
}

static bool decode_bands(Pool *pool, const JpegScan *scan, Banding *job)
{
    int wanted_bands = min_int((int)(job->file.size / LEAST_BAND_BYTES), MOST_BANDS);
    if (!find_bands(scan, wanted_bands, job))
        return false;
    pool_run(pool, job->count, decode_band, job);
    for (int i = 0; i < job->count; i++)
        if (!job->ok[i])
            return false;
    return true;
}

bool decode_jpeg_in_parallel(Pool *pool, ByteStream *stream, const JpegScan *scan,
                             Orientation orientation, Image *image)
{
    if (!pool || pool_slots(pool, MOST_BANDS) < 2 || scan->restart_interval == 0)
        return false;
    /* The file is held whole, so it must not outweigh its pixels. */
    if (stream->size / LEAST_BAND_BYTES < 2 || stream->size <= scan->data_offset ||
        stream->size > image_row_size(image) * (size_t)image->height)
        return false;

    size_t size = (size_t)stream->size;
    Banding job = {
        .file = {os_alloc_pixels(size), size}, .orientation = orientation, .image = image};
    stream->position = 0;
    bool ok = job.file.data && stream_read_some(stream, job.file.data, size) == size;
    if (ok)
        ok = decode_bands(pool, scan, &job);
    os_free_pixels(job.file.data);
    errno = 0; /* any lack of memory here is not why another attempt might fail */
    return ok;
}
