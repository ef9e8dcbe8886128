#include "format/png_filters.h"

#include "base/vector_bytes.h"

#include <stdlib.h>

typedef enum { FILTER_NONE, FILTER_SUB, FILTER_UP, FILTER_AVERAGE, FILTER_PAETH } Filter;

enum { MOST_BANDS = 16, LEAST_BAND_BYTES = 1 << 19 };

/* Paeth's predictor is whichever neighbour is nearest to left + above - corner. That depends only
 * on where 3 corner - left - above falls: at or beyond the larger of left and above it is the
 * smaller, at or below the smaller it is the larger, and between them it is the corner (after
 * Fabian Giesen). Each pixel waits for the one before, so the steps from `left` are kept few. */
VECTOR_FUNCTION vb add_paeth(vb stored, vb left, vb above, vb corner)
{
    vb smaller = vb_min(left, above), larger = vb_max(left, above);
    vb pivot = (3 * corner - above) - left;
    vb to_smaller = ~(larger > pivot) & vb_wrapping_sub(smaller, corner);
    vb to_larger = ~(pivot > smaller) & vb_wrapping_sub(larger, corner);
    return vb_wrapping_add(vb_wrapping_add(stored, corner), to_smaller | to_larger);
}

VECTOR_FUNCTION vb add_prediction(Filter filter, vb stored, vb left, vb above, vb corner)
{
    if (filter == FILTER_SUB)
        return vb_wrapping_add(stored, left);
    if (filter == FILTER_AVERAGE)
        return vb_wrapping_add(stored, (left + above) >> 1);
    return add_paeth(stored, left, above, corner);
}

typedef struct {
    const uint8_t *stored, *above;
    uint8_t *out; /* at least a margin before `stored`, if they overlap */
    size_t size, pixel_size;
} FilteredRow;

/* A pixel at a time, with a byte in each lane. Lanes past the pixel hold nothing of use, and the
 * next pixel overwrites them. */
VECTOR_FUNCTION void unfilter_pixels(Filter filter, FilteredRow row)
{
    vb left = {0}, corner = {0};
    size_t x = 0;
    for (; x + BYTE_LANES <= row.size; x += row.pixel_size) {
        vb above = vb_load(row.above + x);
        left = add_prediction(filter, vb_load(row.stored + x), left, above, corner);
        vb_store(row.out + x, left);
        corner = above;
    }
    /* What follows the row may be another thread's. */
    for (; x < row.size; x += row.pixel_size) {
        uint8_t stored[BYTE_LANES] = {0}, above[BYTE_LANES] = {0}, pixel[BYTE_LANES];
        memcpy(stored, row.stored + x, row.pixel_size);
        memcpy(above, row.above + x, row.pixel_size);
        left = add_prediction(filter, vb_load(stored), left, vb_load(above), corner);
        vb_store(pixel, left);
        memcpy(row.out + x, pixel, row.pixel_size);
        corner = vb_load(above);
    }
}

static void unfilter_row(Filter filter, FilteredRow row)
{
    switch (filter) {
    case FILTER_NONE:
        memmove(row.out, row.stored, row.size);
        break;
    case FILTER_SUB:
        unfilter_pixels(FILTER_SUB, row);
        break;
    case FILTER_UP:
        for (size_t x = 0; x < row.size; x++)
            row.out[x] = (uint8_t)(row.stored[x] + row.above[x]);
        break;
    case FILTER_AVERAGE:
        unfilter_pixels(FILTER_AVERAGE, row);
        break;
    case FILTER_PAETH:
        unfilter_pixels(FILTER_PAETH, row);
        break;
    }
}

/* Rows that need none above them, so that a thread can take them by itself. Rows move down in
 * memory as they lose their filters' numbers, so the next band overwrites the last stored rows of
 * this one. Those are read from a copy. */
typedef struct {
    int first, first_copied, end;
    const uint8_t *copy;
} Band;

typedef struct {
    Image *image;
    const uint8_t *zeros; /* the row above the first */
    Band bands[MOST_BANDS];
    int band_count;
} Unfiltering;

static const uint8_t *stored_row(const Image *image, int y)
{
    return (const uint8_t *)image->pixels + PNG_MARGIN + (size_t)y * (image_row_size(image) + 1);
}

/* PNG stores the high byte first. */
static void put_in_host_order(Image *image, int y)
{
    if (image->type != SAMPLE_U16)
        return;
    uint16_t *samples = image_row(image, y);
    for (int i = 0, count = image->width * image->channels; i < count; i++)
        samples[i] = (uint16_t)(samples[i] << 8 | samples[i] >> 8);
}

static void unfilter_band(void *context, int index, int slot)
{
    (void)slot;
    const Unfiltering *job = context;
    Image *image = job->image;
    Band band = job->bands[index];
    size_t size = image_row_size(image), pixel_size = size / (size_t)image->width;
    const uint8_t *above = job->zeros, *stored = stored_row(image, band.first);
    for (int y = band.first; y < band.end; y++, stored += size + 1) {
        if (y == band.first_copied)
            stored = band.copy;
        uint8_t *out = image_row(image, y);
        unfilter_row((Filter)stored[0], (FilteredRow){stored + 1, above, out, size, pixel_size});
        if (y > band.first)
            put_in_host_order(image, y - 1);
        above = out;
    }
    put_in_host_order(image, band.end - 1);
}

/* False for an unknown filter. */
static bool find_bands(Unfiltering *job, int most_bands)
{
    const Image *image = job->image;
    int stride = (int)image_row_size(image) + 1;
    int least_rows =
        max_int(divide_up(image->height, most_bands), divide_up(LEAST_BAND_BYTES, stride));
    Band *band = job->bands;
    for (int y = 0; y < image->height; y++) {
        uint8_t filter = *stored_row(image, y);
        if (filter > FILTER_PAETH)
            return false;
        if (filter > FILTER_SUB || y - band->first < least_rows)
            continue;
        band->first_copied = y - divide_up(PNG_MARGIN + y, stride);
        band->end = y;
        band++;
        band->first = y;
    }
    band->first_copied = band->end = image->height;
    job->band_count = (int)(band - job->bands) + 1;
    return true;
}

static size_t copy_size(const Image *image, const Band *band)
{
    return (size_t)(band->end - band->first_copied) * (image_row_size(image) + 1);
}

size_t png_filtered_size(const Image *image)
{
    return (image_row_size(image) + 1) * (size_t)image->height;
}

bool png_unfilter(Pool *pool, Image *image)
{
    Unfiltering job = {.image = image};
    bool has_threads = pool && pool_slots(pool, MOST_BANDS) > 1;
    if (!find_bands(&job, has_threads ? MOST_BANDS : 1))
        return false;

    size_t scratch_size = image_row_size(image);
    for (int i = 0; i < job.band_count; i++)
        scratch_size += copy_size(image, &job.bands[i]);
    uint8_t *scratch = calloc(scratch_size, 1);
    if (!scratch)
        return false;
    job.zeros = scratch;
    uint8_t *copy = scratch + image_row_size(image);
    for (int i = 0; i < job.band_count; i++) {
        Band *band = &job.bands[i];
        band->copy = memcpy(copy, stored_row(image, band->first_copied), copy_size(image, band));
        copy += copy_size(image, band);
    }

    if (has_threads)
        pool_run(pool, job.band_count, unfilter_band, &job);
    else
        unfilter_band(&job, 0, 0);
    free(scratch);
    return true;
}
