/* OpenEXR out, through its C core: scan lines of floats under ZIP. */
#include "format/image_codecs.h"

#include <openexr.h>
#include <string.h>

/* A context that is being written is locked during its handler, which so cannot ask it anything. */
static void ignore_error(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context, (void)code, (void)message;
}

static int64_t on_write(exr_const_context_t context, void *data, const void *from, uint64_t size,
                        uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)context, (void)report;
    buffer_write_at(data, offset, from, size);
    return ((const Buffer *)data)->failed ? -1 : (int64_t)size;
}

static const char *channel_name(const Image *image, int channel)
{
    static const char *const color[] = {"R", "G", "B", "A"}, *const grey[] = {"Y", "A"};
    return image->channels >= 3 ? color[channel & 3] : grey[channel & 1];
}

static bool encode_chunk(exr_context_t context, const Image *image, int top)
{
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = {0};
    if (exr_write_scanline_chunk_info(context, 0, top, &chunk) ||
        exr_encoding_initialize(context, 0, &chunk, &encoder))
        return false;
    for (int i = 0; i < encoder.channel_count; i++) {
        exr_coding_channel_info_t *channel = &encoder.channels[i];
        channel->user_pixel_stride = image->channels * (int)sizeof(float);
        channel->user_line_stride = (int32_t)image_row_size(image);
        channel->user_bytes_per_element = sizeof(float);
        channel->user_data_type = EXR_PIXEL_FLOAT;
        for (int c = 0; c < image->channels; c++)
            if (strcmp(channel->channel_name, channel_name(image, c)) == 0)
                channel->encode_from_ptr =
                    (const uint8_t *)((const float *)image_row(image, top) + c);
    }
    bool ok = !exr_encoding_choose_default_routines(context, 0, &encoder) &&
              !exr_encoding_run(context, 0, &encoder);
    exr_encoding_destroy(context, &encoder);
    return ok;
}

bool write_exr(const Image *image, Buffer *out, Error *error)
{
    enum { ZIP_ROWS = 16 };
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
    for (int c = 0; ok && c < image->channels; c++)
        ok = !exr_add_channel(context, part, channel_name(image, c), EXR_PIXEL_FLOAT,
                              EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    ok = ok && !exr_write_header(context);
    for (int top = 0; ok && top < image->height; top += ZIP_ROWS)
        ok = encode_chunk(context, image, top);
    ok = !exr_finish(&context) && ok;
    return ok || FAIL_MEMORY(error);
}
