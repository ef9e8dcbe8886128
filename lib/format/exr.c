/* OpenEXR, through its C core. Samples are as stored: alpha is not divided out. The core of 3.1
 * cannot undo DWA or subsampled chroma, and misreads some B44, so these lossy kinds go through the
 * older RGBA interface, which gives halves. */
#include "base/text.h"
#include "format/image_codecs.h"
#include "image/half.h"

#include <ImfCRgbaFile.h>
#include <math.h>
#include <openexr.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    ByteStream *bytes;
    char complaint[200]; /* the library's first */
} Stream;

static void on_error(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)code;
    void *data = NULL;

    exr_get_user_data(context, &data);
    Stream *stream = data;
    if (stream && !*stream->complaint)
        snprintf(stream->complaint, sizeof stream->complaint, "%s", message);
}

/* A context that is being written is locked during its handler, which so cannot ask it anything. */
static void ignore_error(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context, (void)code, (void)message;
}

static int64_t on_read(exr_const_context_t context, void *data, void *to, uint64_t size,
                       uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)context, (void)report;
    const Stream *stream = data;
    stream->bytes->position = offset;
    return (int64_t)stream_read_some(stream->bytes, to, size);
}

static int64_t on_size(exr_const_context_t context, void *data)
{
    (void)context;
    return (int64_t)((const Stream *)data)->bytes->size;
}

static int64_t on_write(exr_const_context_t context, void *data, const void *from, uint64_t size,
                        uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)context, (void)report;
    buffer_write_at(data, offset, from, size);
    return ((const Buffer *)data)->failed ? -1 : (int64_t)size;
}

/* The file's channel for each of the image's. */
typedef struct {
    const char *names[4];
    int count;
    bool subsampled;
} Choice;

/* The channel called LAYER + `ending`, where the layer is the first `layer_length` of `like`. */
static const char *find_channel(const exr_attr_chlist_t *list, const char *like,
                                size_t layer_length, const char *ending)
{
    for (int i = 0; i < list->num_channels; i++) {
        const char *name = list->entries[i].name.str;
        if (strncmp(name, like, layer_length) == 0 && text_equal(name + layer_length, ending))
            return name;
    }
    return NULL;
}

/* RGB or XYZ, or else luminance, in the layer that the channel `like` lies in. */
static bool choose_in_layer(const exr_attr_chlist_t *list, const char *like, Choice *choice)
{
    static const char *const sets[][3] = {{"R", "G", "B"}, {"X", "Y", "Z"}, {"Y"}};
    const char *dot = strrchr(like, '.');
    size_t layer_length = dot ? (size_t)(dot + 1 - like) : 0;
    for (int s = 0; s < COUNT_OF(sets); s++) {
        int wanted = sets[s][1] ? 3 : 1, found = 0;
        while (found < wanted &&
               (choice->names[found] = find_channel(list, like, layer_length, sets[s][found])))
            found++;
        if (found == wanted) {
            choice->names[found] = find_channel(list, like, layer_length, "A");
            choice->count = found + (choice->names[found] != NULL);
            return true;
        }
    }
    return false;
}

/* Those outside any layer, or of the one layer that has a picture, or the only channel. */
static bool choose_channels(const exr_attr_chlist_t *list, Choice *choice, Error *error)
{
    *choice = (Choice){0};
    for (int i = 0; i < list->num_channels; i++)
        choice->subsampled |= list->entries[i].x_sampling != 1 || list->entries[i].y_sampling != 1;
    Choice found = *choice;
    if (choose_in_layer(list, "", choice))
        return true;
    for (int i = 0; i < min_int(list->num_channels, 256); i++) {
        if (!choose_in_layer(list, list->entries[i].name.str, choice))
            continue;
        if (found.count && found.names[0] != choice->names[0])
            return FAIL(
                error,
                "an OpenEXR file with several layers, such as those of %s and %s; export one",
                found.names[0], choice->names[0]);
        found = *choice;
    }
    *choice = found;
    if (!found.count && list->num_channels == 1)
        choice->names[choice->count++] = list->entries[0].name.str;
    return choice->count ||
           FAIL(error,
                "an OpenEXR file with no R, G and B, no Y and no single channel; export it as RGB");
}

static void point_channels(exr_coding_channel_info_t *channels, int count, const Choice *choice,
                           const Image *image, int left, int top)
{
    for (exr_coding_channel_info_t *channel = channels; channel < channels + count; channel++) {
        channel->decode_to_ptr = NULL;
        channel->user_pixel_stride = image->channels * (int)sizeof(float);
        channel->user_line_stride = (int32_t)image_row_size(image);
        channel->user_bytes_per_element = sizeof(float);
        channel->user_data_type = EXR_PIXEL_FLOAT;
        for (int c = 0; c < choice->count; c++)
            if (strcmp(channel->channel_name, choice->names[c]) == 0)
                channel->decode_to_ptr =
                    (uint8_t *)((float *)image_row(image, top) + left * image->channels + c);
    }
}

static void copy_samples(const uint8_t *from, const exr_coding_channel_info_t *channel, int y)
{
    uint8_t *to = channel->decode_to_ptr + (ptrdiff_t)y * channel->user_line_stride;
    for (int x = 0; x < channel->width;
         x++, from += channel->bytes_per_element, to += channel->user_pixel_stride) {
        uint32_t bits = 0;
        memcpy(&bits, from, (size_t)channel->bytes_per_element);
        float value =
            channel->data_type == EXR_PIXEL_HALF ? half_to_float((uint16_t)bits) : (float)bits;
        memcpy(to,
               channel->data_type == EXR_PIXEL_FLOAT ? (const void *)&bits : (const void *)&value,
               sizeof value);
    }
}

/* In place of the library's routines, some of which in 3.1 ignore the strides or skipped channels.
 */
static exr_result_t unpack_chunk(exr_decode_pipeline_t *decoder)
{
    const uint8_t *from = decoder->unpacked_buffer;
    for (int y = 0; y < decoder->chunk.height; y++) {
        for (int c = 0; c < decoder->channel_count; c++) {
            const exr_coding_channel_info_t *channel = &decoder->channels[c];
            if (channel->decode_to_ptr)
                copy_samples(from, channel, y);
            from += (ptrdiff_t)channel->width * channel->bytes_per_element;
        }
    }
    return EXR_ERR_SUCCESS;
}

static bool decode_chunk(exr_context_t context, const exr_chunk_info_t *chunk, const Choice *choice,
                         const Image *image, int left, int top)
{
    exr_decode_pipeline_t decoder = {0};
    if (chunk->width > image->width - left || chunk->height > image->height - top ||
        (chunk->compression == EXR_COMPRESSION_NONE &&
         chunk->packed_size != chunk->unpacked_size) ||
        exr_decoding_initialize(context, 0, chunk, &decoder))
        return false;
    /* Routines are chosen before any channel has a place, or an uncompressed file skips unpacking.
     */
    bool ok = !exr_decoding_choose_default_routines(context, 0, &decoder);
    point_channels(decoder.channels, decoder.channel_count, choice, image, left, top);
    decoder.unpack_and_convert_fn = unpack_chunk;
    ok = ok && !exr_decoding_run(context, 0, &decoder);
    exr_decoding_destroy(context, &decoder);
    return ok;
}

static bool decode_chunks(exr_context_t context, bool tiled, int first_row, const Choice *choice,
                          const Image *image)
{
    int32_t step_x = image->width, step_y = 0;
    bool ok = !(tiled ? exr_get_tile_sizes(context, 0, 0, 0, &step_x, &step_y)
                      : exr_get_scanlines_per_chunk(context, 0, &step_y)) &&
              step_x > 0 && step_y > 0;
    for (int row = 0; ok && row <= (image->height - 1) / step_y; row++) {
        for (int column = 0; ok && column <= (image->width - 1) / step_x; column++) {
            exr_chunk_info_t chunk;
            ok = !(tiled ? exr_read_tile_chunk_info(context, 0, column, row, 0, 0, &chunk)
                         : exr_read_scanline_chunk_info(context, 0, first_row + row * step_y,
                                                        &chunk)) &&
                 decode_chunk(context, &chunk, choice, image, column * step_x, row * step_y);
        }
    }
    return ok;
}

static bool decode_as_rgba(const char *path, exr_attr_box2i_t window, const Image *image)
{
    ImfInputFile *file = ImfOpenInputFile(path);
    ImfRgba *row = calloc((size_t)image->width, sizeof *row);
    /* The library adds the window's left edge to this address, which may lie outside the row. */
    uintptr_t origin = (uintptr_t)row - (uintptr_t)(intptr_t)window.min.x * sizeof *row;
    bool ok =
        file && row &&
        ImfInputSetFrameBuffer(file, (ImfRgba *)origin, 1, 0); // NOLINT(performance-no-int-to-ptr)
    for (int y = 0; ok && y < image->height; y++) {
        ok = ImfInputReadPixels(file, window.min.y + y, window.min.y + y);
        float *out = image_row(image, y);
        for (int x = 0; x < image->width; x++) {
            ImfHalf halves[4] = {row[x].r, image->channels == 2 ? row[x].a : row[x].g, row[x].b,
                                 row[x].a};
            for (int c = 0; c < image->channels; c++)
                *out++ = half_to_float(halves[c & 3]);
        }
    }
    if (file)
        ImfCloseInputFile(file);
    free(row);
    return ok;
}

static void note_primaries(exr_context_t context, ImageFacts *facts)
{
    const exr_attribute_t *attribute;
    if (!exr_get_attribute_by_name(context, 0, "chromaticities", &attribute) &&
        attribute->type == EXR_ATTR_CHROMATICITIES &&
        fabsf(attribute->chromaticities->red_x - 0.64f) +
                fabsf(attribute->chromaticities->green_y - 0.60f) >
            0.01f)
        snprintf(facts->color_space, sizeof facts->color_space, OTHER_PRIMARIES);
}

static bool fail_as_damaged(const Stream *stream, Error *error)
{
    return FAIL(error, "truncated or damaged OpenEXR file (%s); export it again",
                *stream->complaint ? stream->complaint : "its pixels cannot be decoded");
}

static bool decode(exr_context_t context, const Stream *stream, ImageRequest request, Image *image,
                   ImageFacts *facts, Error *error)
{
    exr_attr_box2i_t window, display;
    exr_storage_t storage;
    exr_compression_t compression;
    const exr_attr_chlist_t *channels;
    Choice choice;
    if (exr_get_data_window(context, 0, &window) || exr_get_display_window(context, 0, &display) ||
        exr_get_storage(context, 0, &storage) || exr_get_compression(context, 0, &compression) ||
        exr_get_channels(context, 0, &channels))
        return fail_as_damaged(stream, error);
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return FAIL(error, "a deep OpenEXR file; flatten it");
    if (memcmp(&window, &display, sizeof window) != 0)
        return FAIL(error, "an OpenEXR file whose pixels are cropped or overscanned; export it "
                           "with equal data and display windows");
    if (!choose_channels(channels, &choice, error))
        return false;
    bool as_rgba = choice.subsampled ||
                   (compression >= EXR_COMPRESSION_B44 && compression <= EXR_COMPRESSION_DWAB);
    if (as_rgba && strcmp(choice.names[0], "R") != 0 && strcmp(choice.names[0], "Y") != 0)
        return FAIL(error, "an OpenEXR file with lossy compression and channels "
                           "other than RGB or Y; save it with ZIP");
    if (as_rgba && !request.path)
        return FAIL_AS(error, ERROR_UNSUPPORTED,
                       "an OpenEXR image with lossy compression can be read only from a file");
    note_primaries(context, facts);
    facts->lossy = as_rgba;
    int parts = 1;
    facts->has_more = !exr_get_count(context, &parts) && parts > 1;
    if (!(request.size_only ? image_describe : image_create)(
            image, (int64_t)window.max.x - window.min.x + 1,
            (int64_t)window.max.y - window.min.y + 1,
            choice.subsampled && choice.count < 3 ? choice.count + 2 : choice.count, SAMPLE_F32,
            error))
        return false;
    if (request.size_only)
        return true;
    return (as_rgba ? decode_as_rgba(request.path, window, image)
                    : decode_chunks(context, storage == EXR_STORAGE_TILED, window.min.y, &choice,
                                    image)) ||
           fail_as_damaged(stream, error);
}

bool read_exr(ImageRequest request, Image *image, ImageFacts *facts, Error *error)
{
    Stream stream = {.bytes = request.stream};
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = on_error;
    setup.user_data = &stream;
    setup.read_fn = on_read;
    setup.size_fn = on_size;
    exr_context_t context = NULL;
    bool ok = exr_start_read(&context, "image", &setup)
                  ? fail_as_damaged(&stream, error)
                  : decode(context, &stream, request, image, facts, error);
    exr_finish(&context);
    return ok;
}

static bool encode_chunk(exr_context_t context, const Choice *choice, const Image *image, int top)
{
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = {0};
    if (exr_write_scanline_chunk_info(context, 0, top, &chunk) ||
        exr_encoding_initialize(context, 0, &chunk, &encoder))
        return false;
    point_channels(encoder.channels, encoder.channel_count, choice, image, 0, top);
    bool ok = !exr_encoding_choose_default_routines(context, 0, &encoder) &&
              !exr_encoding_run(context, 0, &encoder);
    exr_encoding_destroy(context, &encoder);
    return ok;
}

bool write_exr(const Image *image, Buffer *out, Error *error)
{
    enum { ZIP_ROWS = 16 };
    Choice choice = image->channels >= 3 ? (Choice){{"R", "G", "B", "A"}, image->channels, false}
                                         : (Choice){{"Y", "A"}, image->channels, false};
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = ignore_error;
    setup.user_data = out;
    setup.write_fn = on_write;
    exr_context_t context = NULL;
    int part;
    bool ok = !exr_start_write(&context, "image", EXR_WRITE_FILE_DIRECTLY, &setup) &&
              !exr_add_part(context, NULL, EXR_STORAGE_SCANLINE, &part) &&
              !exr_initialize_required_attr_simple(context, part, image->width, image->height,
                                                   EXR_COMPRESSION_ZIP);
    for (int c = 0; ok && c < choice.count; c++)
        ok = !exr_add_channel(context, part, choice.names[c], EXR_PIXEL_FLOAT,
                              EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    ok = ok && !exr_write_header(context);
    for (int top = 0; ok && top < image->height; top += ZIP_ROWS)
        ok = encode_chunk(context, &choice, image, top);
    ok = !exr_finish(&context) && ok;
    return ok || FAIL_MEMORY(error);
}
