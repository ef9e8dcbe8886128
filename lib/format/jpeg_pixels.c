/* libjpeg reports failure by longjmp, so the setjmp sits in a function that owns nothing. */
#include "format/jpeg_pixels.h"

#include <jpeglib.h>
/* This header needs that one. */
#include <jerror.h>
#include <setjmp.h>

#ifndef LIBJPEG_TURBO_VERSION_NUMBER
#error "libjpeg-turbo is required: other JPEG libraries enlarge chroma differently"
#endif

enum {
    /* Each scan of a progressive file is a pass over the image, and may take only a few bytes of
     * the file. Encoders write about ten. */
    MOST_SCANS = 100,
    INPUT_BYTES = 1 << 16,
    STRIP_ROWS = 16,
};

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_source_mgr source;
    struct jpeg_progress_mgr progress;
    jmp_buf on_failure;
    ByteStream *stream;
    uint8_t *input; /* libjpeg owns it */
    Error *error;
} Decoder;

static void on_error(j_common_ptr jpeg)
{
    Decoder *decoder = jpeg->client_data;
    char reason[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, reason);
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
        (void)FAIL_MEMORY(decoder->error);
    else if (jpeg->err->msg_code == JERR_FRACT_SAMPLE_NOTIMPL)
        error_set_as(decoder->error, ERROR_UNSUPPORTED,
                     "a JPEG whose chroma is subsampled by a fraction; export it as PNG");
    else
        error_set_as(decoder->error, ERROR_DAMAGED_FILE,
                     "truncated or damaged JPEG (%s); copy or export it again", reason);
    longjmp(decoder->on_failure, 1);
}

/* libjpeg only warns of lost pixels, and makes some up. The warnings let pass here lose none. */
static void on_message(j_common_ptr jpeg, int level)
{
    bool is_warning = level < 0;
    if (!is_warning)
        return;
    switch (jpeg->err->msg_code) {
    case JWRN_ADOBE_XFORM:
    case JWRN_EXTRANEOUS_DATA:
    case JWRN_JFIF_MAJOR:
    case JWRN_NOT_SEQUENTIAL:
        return;
    default:
        on_error(jpeg);
    }
}

static void limit_scans(j_common_ptr jpeg)
{
    Decoder *decoder = jpeg->client_data;
    if (decoder->jpeg.input_scan_number <= MOST_SCANS)
        return;
    error_set(decoder->error, "over the limit of %d scans in a JPEG; export it again", MOST_SCANS);
    longjmp(decoder->on_failure, 1);
}

static boolean fill_input(j_decompress_ptr jpeg)
{
    Decoder *decoder = jpeg->client_data;
    jpeg->src->next_input_byte = decoder->input;
    jpeg->src->bytes_in_buffer = stream_read_some(decoder->stream, decoder->input, INPUT_BYTES);
    if (jpeg->src->bytes_in_buffer > 0)
        return TRUE;
    (void)FAIL_TRUNCATED(decoder->error);
    longjmp(decoder->on_failure, 1);
}

static void skip_input(j_decompress_ptr jpeg, long count)
{
    Decoder *decoder = jpeg->client_data;
    size_t skipped = count > 0 ? (size_t)count : 0, held = jpeg->src->bytes_in_buffer;
    if (skipped > held) {
        decoder->stream->position += skipped - held;
        skipped = held;
    }
    jpeg->src->next_input_byte += skipped;
    jpeg->src->bytes_in_buffer -= skipped;
}

static void do_nothing(j_decompress_ptr jpeg)
{
    (void)jpeg;
}

/* The block lasts as long as the decoder. */
static uint8_t *allocate(j_decompress_ptr jpeg, size_t size)
{
    return jpeg->mem->alloc_large((j_common_ptr)jpeg, JPOOL_PERMANENT, size);
}

static void read_header(Decoder *decoder)
{
    j_decompress_ptr jpeg = &decoder->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg->mem->max_memory_to_use = 0; /* no limit, whatever JPEGMEM says */
    jpeg->src = &decoder->source;
    jpeg->progress = &decoder->progress;
    decoder->input = allocate(jpeg, INPUT_BYTES);
    jpeg_read_header(jpeg, TRUE);
    /* With these, every instruction set gives the same bytes. */
    jpeg->dct_method = JDCT_ISLOW;
    jpeg->do_fancy_upsampling = TRUE;
    jpeg->do_block_smoothing = FALSE;
}

/* Upright rows go straight into the image, and others through a strip. */
static void read_rows(j_decompress_ptr jpeg, Orientation orientation, Image *image)
{
    size_t row_size = (size_t)jpeg->output_width * (size_t)image->channels;
    uint8_t *strip =
        orientation_is_upright(orientation) ? NULL : allocate(jpeg, STRIP_ROWS * row_size);
    int height = (int)jpeg->output_height;
    for (int first = 0; first < height; first += STRIP_ROWS) {
        int count = min_int(STRIP_ROWS, height - first);
        JSAMPROW rows[STRIP_ROWS];
        for (int i = 0; i < count; i++)
            rows[i] = strip ? strip + (size_t)i * row_size : image_row(image, first + i);
        for (int done = 0; done < count;)
            done += (int)jpeg_read_scanlines(jpeg, rows + done, (JDIMENSION)(count - done));
        if (strip)
            orientation_place_rows(orientation, strip, first, count, image);
    }
}

static bool decode(Decoder *decoder, Orientation orientation, Image *image)
{
    j_decompress_ptr jpeg = &decoder->jpeg;
    read_header(decoder);
    int width = (int)(orientation.transposed ? jpeg->image_height : jpeg->image_width);
    int height = (int)(orientation.transposed ? jpeg->image_width : jpeg->image_height);
    if (width != image->width || height != image->height || jpeg->num_components != image->channels)
        return FAIL_AS(decoder->error, ERROR_DAMAGED_FILE,
                       "damaged JPEG: its headers disagree; copy or export it again");
    jpeg_start_decompress(jpeg);
    read_rows(jpeg, orientation, image);
    jpeg_finish_decompress(jpeg);
    return true;
}

static bool try_decode(Decoder *decoder, Orientation orientation, Image *image)
{
    if (setjmp(decoder->on_failure))
        return false;
    return decode(decoder, orientation, image);
}

bool decode_jpeg_pixels(ByteStream *stream, Orientation orientation, Image *image, Error *error)
{
    Decoder decoder = {
        .source = {.init_source = do_nothing,
                   .fill_input_buffer = fill_input,
                   .skip_input_data = skip_input,
                   .resync_to_restart = jpeg_resync_to_restart,
                   .term_source = do_nothing},
        .progress = {.progress_monitor = limit_scans},
        .stream = stream,
        .error = error,
    };
    decoder.jpeg.client_data = &decoder;
    decoder.jpeg.err = jpeg_std_error(&decoder.errors);
    decoder.errors.error_exit = on_error;
    decoder.errors.emit_message = on_message;
    stream->position = 0;
    bool ok = try_decode(&decoder, orientation, image);
    jpeg_destroy_decompress(&decoder.jpeg);
    return ok;
}

int libjpeg_turbo_version(void)
{
    return LIBJPEG_TURBO_VERSION_NUMBER;
}
