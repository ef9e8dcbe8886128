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
    JpegBand band;
    int stored_height; /* of the whole image */
    uint8_t *input;    /* libjpeg owns it */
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

/* Changes the frame's height where it falls in the input, which is from `start` in the file. */
static void shorten_frame(Decoder *decoder, uint64_t start)
{
    int height = decoder->stored_height - decoder->band.rows_before;
    const uint8_t field[2] = {(uint8_t)(height >> 8), (uint8_t)height};
    for (size_t i = 0; i < sizeof field; i++) {
        uint64_t offset = decoder->band.height_offset + i;
        if (offset >= start && offset - start < INPUT_BYTES)
            decoder->input[offset - start] = field[i];
    }
}

static boolean fill_input(j_decompress_ptr jpeg)
{
    Decoder *decoder = jpeg->client_data;
    uint64_t start = decoder->stream->position;
    jpeg->src->next_input_byte = decoder->input;
    jpeg->src->bytes_in_buffer = stream_read_some(decoder->stream, decoder->input, INPUT_BYTES);
    if (decoder->band.rows_before > 0)
        shorten_frame(decoder, start);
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

/* libjpeg expects markers to count from zero, which in a band they need not. */
static boolean on_unexpected_restart(j_decompress_ptr jpeg, int expected)
{
    const Decoder *decoder = jpeg->client_data;
    int number = (expected + decoder->band.intervals_before) % JPEG_RESTART_KINDS;
    if (jpeg->unread_marker != JPEG_FIRST_RESTART + number)
        return jpeg_resync_to_restart(jpeg, expected);
    jpeg->unread_marker = 0;
    return TRUE;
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

static void read_strip(j_decompress_ptr jpeg, uint8_t *strip, size_t row_size, int count)
{
    JSAMPROW rows[STRIP_ROWS];
    for (int i = 0; i < count; i++)
        rows[i] = strip + (size_t)i * row_size;
    for (int done = 0; done < count;)
        done += (int)jpeg_read_scanlines(jpeg, rows + done, (JDIMENSION)(count - done));
}

/* Upright rows go straight into the image, and others through a strip. */
static void read_rows(j_decompress_ptr jpeg, JpegBand band, Orientation orientation, Image *image)
{
    size_t row_size = (size_t)jpeg->output_width * (size_t)image->channels;
    uint8_t *strip = allocate(jpeg, STRIP_ROWS * row_size);
    for (int row = band.rows_before; row < band.first_row; row++)
        read_strip(jpeg, strip, row_size, 1);
    for (int row = band.first_row; row < band.end_row; row += STRIP_ROWS) {
        int count = min_int(STRIP_ROWS, band.end_row - row);
        if (orientation_is_upright(orientation)) {
            read_strip(jpeg, image_row(image, row), row_size, count);
        } else {
            read_strip(jpeg, strip, row_size, count);
            orientation_place_rows(orientation, strip, row, count, image);
        }
    }
}

static bool decode(Decoder *decoder, Orientation orientation, Image *image)
{
    j_decompress_ptr jpeg = &decoder->jpeg;
    JpegBand band = decoder->band;
    read_header(decoder);
    int width = orientation.transposed ? image->height : image->width;
    int height = decoder->stored_height - band.rows_before;
    if ((int)jpeg->image_width != width || (int)jpeg->image_height != height ||
        jpeg->num_components != image->channels)
        return FAIL_AS(decoder->error, ERROR_DAMAGED_FILE,
                       "damaged JPEG: its headers disagree; copy or export it again");
    if (band.data_offset > 0) {
        jpeg->src->bytes_in_buffer = 0;
        decoder->stream->position = band.data_offset;
    }
    jpeg_start_decompress(jpeg);
    read_rows(jpeg, band, orientation, image);
    if (band.end_row == decoder->stored_height)
        jpeg_finish_decompress(jpeg);
    return true;
}

static bool try_decode(Decoder *decoder, Orientation orientation, Image *image)
{
    if (setjmp(decoder->on_failure))
        return false;
    return decode(decoder, orientation, image);
}

static int stored_height(Orientation orientation, const Image *image)
{
    return orientation.transposed ? image->width : image->height;
}

bool decode_jpeg_band(ByteStream *stream, JpegBand band, Orientation orientation, Image *image,
                      Error *error)
{
    Decoder decoder = {
        .source = {.init_source = do_nothing,
                   .fill_input_buffer = fill_input,
                   .skip_input_data = skip_input,
                   .resync_to_restart = on_unexpected_restart,
                   .term_source = do_nothing},
        .progress = {.progress_monitor = limit_scans},
        .stream = stream,
        .band = band,
        .stored_height = stored_height(orientation, image),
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

bool decode_jpeg_pixels(ByteStream *stream, Orientation orientation, Image *image, Error *error)
{
    JpegBand whole = {.end_row = stored_height(orientation, image)};
    return decode_jpeg_band(stream, whole, orientation, image, error);
}

int libjpeg_turbo_version(void)
{
    return LIBJPEG_TURBO_VERSION_NUMBER;
}
