#include "format/exr_chunks.h"

#include "base/arena.h"
#include "format/exr_lossy.h"
#include "image/half.h"

#include <stdlib.h>
#include <string.h>

/* A tile, or a few scan lines. */
typedef struct {
    exr_chunk_info_t info;
    int64_t left, top; /* in the coordinates of the windows */
    ExrPlane *planes;
    int plane_count;
} Chunk;

/* A subsampled channel has samples at the coordinates that its sampling divides. This is how far
 * past `start` the first of them lies. */
static int first_sample(int64_t start, int sampling)
{
    return (int)((sampling - start % sampling) % sampling);
}

static int sample_count(int64_t start, int length, int sampling)
{
    return (int)(((int64_t)length - first_sample(start, sampling) + sampling - 1) / sampling);
}

static bool create_planes(Arena *arena, const Exr *exr, Chunk *chunk)
{
    chunk->plane_count = exr->channels->num_channels;
    chunk->planes = arena_alloc(arena, (size_t)chunk->plane_count, sizeof *chunk->planes);
    if (!chunk->planes)
        return false;
    chunk->info.unpacked_size = 0; /* the library's own is wrong for some subsampled chunks */
    for (int i = 0; i < chunk->plane_count; i++) {
        const exr_attr_chlist_entry_t *channel = &exr->channels->entries[i];
        ExrPlane *plane = &chunk->planes[i];
        *plane =
            (ExrPlane){.channel = channel,
                       .width = sample_count(chunk->left, chunk->info.width, channel->x_sampling),
                       .height = sample_count(chunk->top, chunk->info.height, channel->y_sampling)};
        for (int c = 0; c < exr->choice.count; c++)
            plane->is_wanted |= exr->choice.sources[c] == i;
        chunk->info.unpacked_size += exr_plane_size(plane);
        plane->samples = arena_alloc(arena, exr_plane_size(plane) + 1, 1);
        if (!plane->samples)
            return false;
    }
    return true;
}

/* Uncompressed, a chunk has each channel's first row, then each one's second, and so on. */
static void split_rows(const uint8_t *from, const Chunk *chunk)
{
    for (int y = 0; y < chunk->info.height; y++) {
        for (const ExrPlane *plane = chunk->planes; plane < chunk->planes + chunk->plane_count;
             plane++) {
            int sampling = plane->channel->y_sampling;
            if (first_sample(chunk->top + y, sampling) != 0)
                continue;
            size_t size = (size_t)plane->width * exr_sample_size(plane);
            if (plane->is_wanted)
                memcpy(plane->samples + (size_t)(y / sampling) * size, from, size);
            from += size;
        }
    }
}

/* In place of the library's routines, some of which in 3.1 ignore strides or skipped channels. */
static exr_result_t on_unpack(exr_decode_pipeline_t *decoder)
{
    split_rows(decoder->unpacked_buffer, decoder->decoding_user_data);
    return EXR_ERR_SUCCESS;
}

static bool decode_with_library(const Exr *exr, Chunk *chunk, Error *error)
{
    exr_decode_pipeline_t decoder = {0};
    if (exr_decoding_initialize(exr->context, 0, &chunk->info, &decoder))
        return fail_as_damaged(exr, error);
    for (int i = 0; i < decoder.channel_count; i++)
        decoder.channels[i].height = chunk->planes[i].height;
    bool ok = !exr_decoding_choose_default_routines(exr->context, 0, &decoder);
    decoder.decoding_user_data = chunk;
    decoder.unpack_and_convert_fn = on_unpack;
    ok = ok && !exr_decoding_run(exr->context, 0, &decoder);
    exr_decoding_destroy(exr->context, &decoder);
    return ok || fail_as_damaged(exr, error);
}

/* A chunk that compression would not shrink is stored without it. */
static bool fill_planes(const Exr *exr, Chunk *chunk, Error *error)
{
    bool is_plain = chunk->info.packed_size == chunk->info.unpacked_size;
    if (!is_plain && exr->compression == EXR_COMPRESSION_NONE)
        return fail_as_damaged(exr, error);
    if (!is_plain && !is_b44(exr) && !is_dwa(exr))
        return decode_with_library(exr, chunk, error);
    Bytes packed;
    exr->stream->position = chunk->info.data_offset;
    if (!stream_read_block(exr->stream, chunk->info.packed_size, &packed, error))
        return false;
    bool ok = true;
    if (is_plain)
        split_rows(packed.data, chunk);
    else if (is_b44(exr))
        ok = exr_decode_b44(packed, chunk->planes, chunk->plane_count, error);
    else
        ok = exr_decode_dwa(packed, chunk->planes, chunk->plane_count, exr->dwa_curve, error);
    free(packed.data);
    return ok;
}

static float sample_at(const ExrPlane *plane, size_t index)
{
    if (plane->channel->pixel_type == EXR_PIXEL_HALF) {
        uint16_t half;
        memcpy(&half, plane->samples + 2 * index, sizeof half);
        return half_to_float(half);
    }
    uint32_t bits;
    float value;
    memcpy(&bits, plane->samples + 4 * index, sizeof bits);
    memcpy(&value, &bits, sizeof value);
    return plane->channel->pixel_type == EXR_PIXEL_FLOAT ? value : (float)bits;
}

/* Samples outside the display window are dropped. */
static void store_plane(const Exr *exr, const Chunk *chunk, const ExrPlane *plane, int channel,
                        Image *image)
{
    int64_t across = plane->channel->x_sampling, down = plane->channel->y_sampling;
    int64_t left = chunk->left + first_sample(chunk->left, (int)across) - exr->display.min.x;
    int64_t y = chunk->top + first_sample(chunk->top, (int)down) - exr->display.min.y;
    for (size_t row = 0; row < (size_t)plane->height; row++, y += down) {
        if (y < 0 || y >= image->height)
            continue;
        float *to = (float *)image_row(image, (int)y) + channel;
        int64_t x = left;
        for (size_t i = 0; i < (size_t)plane->width; i++, x += across)
            if (x >= 0 && x < image->width)
                to[x * image->channels] = sample_at(plane, row * (size_t)plane->width + i);
    }
}

static bool read_chunk(const Exr *exr, Chunk *chunk, Image *image, Error *error)
{
    if (chunk->info.width < 1 || chunk->left + chunk->info.width - 1 > exr->data.max.x ||
        chunk->info.height < 1 || chunk->top + chunk->info.height - 1 > exr->data.max.y)
        return fail_as_damaged(exr, error);
    Arena arena = {0};
    bool ok =
        create_planes(&arena, exr, chunk) ? fill_planes(exr, chunk, error) : FAIL_MEMORY(error);
    for (int c = 0; ok && c < exr->choice.count; c++)
        if (exr->choice.sources[c] >= 0)
            store_plane(exr, chunk, &chunk->planes[exr->choice.sources[c]], c, image);
    arena_free(&arena);
    return ok;
}

bool exr_read_chunks(const Exr *exr, Image *image, Error *error)
{
    bool is_tiled = exr->storage == EXR_STORAGE_TILED;
    int32_t width = (int32_t)box_width(exr->data), height = 0;
    exr_result_t failure = is_tiled ? exr_get_tile_sizes(exr->context, 0, 0, 0, &width, &height)
                                    : exr_get_scanlines_per_chunk(exr->context, 0, &height);
    if (failure || width < 1 || height < 1)
        return fail_as_damaged(exr, error);
    for (int row = 0; row <= (box_height(exr->data) - 1) / height; row++) {
        for (int column = 0; column <= (box_width(exr->data) - 1) / width; column++) {
            Chunk chunk = {.left = exr->data.min.x + (int64_t)column * width,
                           .top = exr->data.min.y + (int64_t)row * height};
            failure =
                is_tiled
                    ? exr_read_tile_chunk_info(exr->context, 0, column, row, 0, 0, &chunk.info)
                    : exr_read_scanline_chunk_info(exr->context, 0, (int)chunk.top, &chunk.info);
            if (failure)
                return fail_as_damaged(exr, error);
            if (!read_chunk(exr, &chunk, image, error))
                return false;
        }
    }
    return true;
}
