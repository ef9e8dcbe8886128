/* TIFF, through libtiff. The first image of a file is read. */
#include "format/image_codecs.h"
#include "image/half.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

/* Bytes to read, or else a buffer to write. */
typedef struct {
    ByteStream *bytes;
    Buffer *buffer;
    size_t position; /* in the buffer */
    bool overrun;
    char complaint[200]; /* libtiff's first */
    jmp_buf escape;
} Stream;

static tmsize_t on_read(thandle_t handle, void *data, tmsize_t size)
{
    Stream *stream = handle;
    tmsize_t got =
        stream->bytes ? (tmsize_t)stream_read_some(stream->bytes, data, (size_t)size) : 0;
    stream->overrun |= got < size;
    return got;
}

static tmsize_t on_write(thandle_t handle, void *data, tmsize_t size)
{
    Stream *stream = handle;
    buffer_write_at(stream->buffer, stream->position, data, (size_t)size);
    stream->position += (size_t)size;
    return stream->buffer->failed ? 0 : size;
}

static toff_t on_size(thandle_t handle)
{
    const Stream *stream = handle;
    return stream->bytes ? stream->bytes->size : stream->buffer->size;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
    Stream *stream = handle;
    if (whence == SEEK_CUR)
        offset += stream->bytes ? stream->bytes->position : stream->position;
    if (whence == SEEK_END)
        offset += on_size(handle);
    if (stream->bytes)
        return stream->bytes->position = offset;
    return stream->position = (size_t)offset;
}

static int on_close(thandle_t handle)
{
    (void)handle;
    return 0;
}

__attribute__((format(printf, 4, 0))) static int
on_message(TIFF *tiff, void *context, const char *module, const char *format, va_list arguments)
{
    (void)tiff;
    Stream *stream = context;
    /* Once it fails to grow its table of tags, libtiff crashes, even in closing. So it is
     * abandoned. */
    if (stream && module && strcmp(module, "_TIFFMergeFields") == 0)
        longjmp(stream->escape, 1);
    if (stream && !*stream->complaint)
        vsnprintf(stream->complaint, sizeof stream->complaint, format, arguments);
    return 1; /* so that libtiff prints nothing */
}

static TIFF *open_stream(Stream *stream, const char *mode)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, stream);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    TIFF *tiff = TIFFClientOpenExt("TIFF", mode, stream, on_read, on_write, on_seek, on_close,
                                   on_size, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

static bool fail_as_damaged(const Stream *stream, Error *error)
{
    return stream->overrun
               ? FAIL_TRUNCATED(error)
               : FAIL_AS(error, ERROR_DAMAGED_FILE,
                         "truncated or damaged TIFF (%s); export it again", stream->complaint);
}

typedef struct {
    uint32_t width, height;
    uint32_t tile_width, tile_height; /* a strip is a tile as wide as the image */
    uint16_t bits, samples, format, photometric, planar, orientation;
    uint16_t *palette[3];
    int color_channels;
} Layout;

/* A tile is decoded whole, and a header may claim any size for it. */
static bool check_sizes(const Layout *layout, Error *error)
{
    enum { LARGEST_OVERHANG = 4096 };
    return image_check_size(layout->width, layout->height, error) &&
           ((layout->tile_width > 0 && layout->tile_width <= layout->width + LARGEST_OVERHANG &&
             layout->tile_height > 0 && layout->tile_height <= layout->height + LARGEST_OVERHANG) ||
            FAIL_AS(error, ERROR_DAMAGED_FILE,
                    "damaged TIFF: its tiles of %ux%u do not suit it; export it again",
                    layout->tile_width, layout->tile_height));
}

static bool read_layout(TIFF *tiff, Layout *layout, Error *error)
{
    uint16_t compression = COMPRESSION_NONE;
    *layout = (Layout){.photometric = PHOTOMETRIC_MINISBLACK};
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &layout->width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &layout->height);
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &layout->photometric);
    TIFFGetField(tiff, TIFFTAG_COMPRESSION, &compression);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &layout->bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &layout->samples);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &layout->format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &layout->planar);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ORIENTATION, &layout->orientation);
    layout->tile_width = layout->width;
    TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &layout->tile_width);
    TIFFGetFieldDefaulted(tiff, TIFFIsTiled(tiff) ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP,
                          &layout->tile_height);
    if (!TIFFIsTiled(tiff) && layout->tile_height > layout->height)
        layout->tile_height = layout->height;
    if (layout->photometric == PHOTOMETRIC_YCBCR && compression == COMPRESSION_JPEG &&
        layout->planar == PLANARCONFIG_CONTIG &&
        TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB))
        layout->photometric = PHOTOMETRIC_RGB;
    layout->color_channels = layout->photometric == PHOTOMETRIC_RGB ? 3 : 1;

    int bits = layout->bits;
    bool is_float = layout->format == SAMPLEFORMAT_IEEEFP,
         has_palette = layout->photometric == PHOTOMETRIC_PALETTE;
    if (layout->photometric > PHOTOMETRIC_PALETTE)
        return FAIL_AS(error, ERROR_UNSUPPORTED, "a %s TIFF; convert it to RGB",
                       layout->photometric == PHOTOMETRIC_SEPARATED ? "CMYK"
                                                                    : "YCbCr, Lab or camera raw");
    if (is_float ? bits != 16 && bits != 32
                 : layout->format == SAMPLEFORMAT_INT || bits > 16 || bits & (bits - 1) || !bits)
        return FAIL_AS(error, ERROR_UNSUPPORTED,
                       "a TIFF with %d-bit %s samples; save it as 8- or 16-bit, or 32-bit float",
                       bits,
                       is_float                             ? "float"
                       : layout->format == SAMPLEFORMAT_INT ? "signed"
                                                            : "integer");
    if (!TIFFIsCODECConfigured(compression))
        return FAIL_AS(
            error, ERROR_UNSUPPORTED,
            "a TIFF with compression %d, which this libtiff lacks; save it with LZW or ZIP",
            compression);
    if (layout->format > SAMPLEFORMAT_VOID)
        return FAIL_AS(error, ERROR_UNSUPPORTED,
                       "a TIFF with complex samples; save it as 8- or 16-bit, or 32-bit float");
    if (layout->orientation > ORIENTATION_BOTLEFT)
        return FAIL_AS(error, ERROR_UNSUPPORTED,
                       "a TIFF that is stored on its side; save it upright");
    if (layout->samples < layout->color_channels || layout->samples > 16 ||
        (has_palette && (is_float || !TIFFGetField(tiff, TIFFTAG_COLORMAP, &layout->palette[0],
                                                   &layout->palette[1], &layout->palette[2]))))
        return FAIL_AS(
            error, ERROR_DAMAGED_FILE,
            "damaged TIFF: its channels or palette do not suit its colours; export it again");
    return check_sizes(layout, error);
}

static uint32_t integer_at(const uint8_t *row, size_t index, unsigned bits)
{
    if (bits == 16)
        return ((const uint16_t *)(const void *)row)[index];
    size_t bit = index * bits;
    return (uint32_t)row[bit / 8] >> (8 - bits - bit % 8) & ((1u << bits) - 1);
}

/* Stores sample `index` of a tile's row as the file's channel `channel` of one texel. */
static void store_sample(const Layout *layout, const uint8_t *row, size_t index, int channel,
                         const Image *image, void *texel)
{
    bool inverted = layout->photometric == PHOTOMETRIC_MINISWHITE && channel == 0;
    if (image->type == SAMPLE_F32) {
        float value = layout->bits == 16 ? half_to_float((uint16_t)integer_at(row, index, 16))
                                         : ((const float *)(const void *)row)[index];
        ((float *)texel)[channel] = inverted ? 1 - value : value;
        return;
    }
    uint32_t largest = (1u << layout->bits) - 1, value = integer_at(row, index, layout->bits);
    if (layout->palette[0] && channel == 0) {
        for (int c = 0; c < 3; c++)
            ((uint8_t *)texel)[c] = (uint8_t)(layout->palette[c][value] >> 8);
        return;
    }
    value = inverted ? largest - value : value;
    if (image->type == SAMPLE_U16)
        ((uint16_t *)texel)[channel] = (uint16_t)value;
    else
        ((uint8_t *)texel)[layout->palette[0] ? ALPHA : channel] = (uint8_t)(value * 255 / largest);
}

/* `plane` is the one channel that the tile holds, or negative for all. */
static void copy_tile(const Layout *layout, const uint8_t *tile, size_t row_size, int left, int top,
                      int plane, Image *image)
{
    int kept = min_int(layout->samples, layout->color_channels + 1);
    int width = min_int((int)layout->tile_width, image->width - left);
    size_t texel_size = (size_t)image->channels * sample_size(image->type);
    bool as_is = plane < 0 && layout->samples * (size_t)layout->bits == 8 * texel_size &&
                 layout->samples == image->channels && !layout->palette[0] &&
                 layout->photometric != PHOTOMETRIC_MINISWHITE;
    for (int y = 0; y < min_int((int)layout->tile_height, image->height - top);
         y++, tile += row_size) {
        uint8_t *texel = (uint8_t *)image_row(image, top + y) + (size_t)left * texel_size;
        if (as_is)
            memcpy(texel, tile, (size_t)width * texel_size);
        for (size_t x = 0; !as_is && x < (size_t)width; x++, texel += texel_size)
            for (int c = max_int(plane, 0); c < (plane < 0 ? kept : plane + 1); c++)
                store_sample(layout, tile, plane < 0 ? x * layout->samples + (size_t)c : x, c,
                             image, texel);
    }
}

static bool read_tiles(TIFF *tiff, const Stream *stream, const Layout *layout, Image *image,
                       Error *error)
{
    bool tiled = TIFFIsTiled(tiff), separate = layout->planar == PLANARCONFIG_SEPARATE;
    size_t row_size =
        ((size_t)layout->tile_width * (separate ? 1 : layout->samples) * layout->bits + 7) / 8;
    size_t size = row_size * layout->tile_height;
    uint8_t *tile = calloc(1, size);
    bool ok = tile || FAIL_MEMORY(error);
    int planes = separate ? min_int(layout->samples, layout->color_channels + 1) : 1;
    for (uint16_t plane = 0; plane < (uint16_t)planes; plane++) {
        for (uint32_t top = 0; ok && top < layout->height; top += layout->tile_height) {
            for (uint32_t left = 0; ok && left < layout->width; left += layout->tile_width) {
                tmsize_t got =
                    tiled ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane),
                                                tile, (tmsize_t)size)
                          : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), tile,
                                                 (tmsize_t)size);
                ok = (got > 0 && !stream->overrun) || fail_as_damaged(stream, error);
                if (ok)
                    copy_tile(layout, tile, row_size, (int)left, (int)top, separate ? plane : -1,
                              image);
            }
        }
    }
    free(tile);
    return ok;
}

/* What the channel after the colour is. False if libtiff had no memory to keep that. */
static bool get_first_extra(TIFF *tiff, uint16_t *extra)
{
    uint16_t count = 0, *extras = NULL;
    TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &extras);
    *extra = count > 0 && extras ? extras[0] : EXTRASAMPLE_UNSPECIFIED;
    return count == 0 || extras;
}

/* Mips and thumbnails are marked as reduced. This leaves the first image. */
static bool has_another_page(TIFF *tiff)
{
    uint32_t kind = 0;
    return !TIFFLastDirectory(tiff) && TIFFReadDirectory(tiff) &&
           !(TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind) && kind & FILETYPE_REDUCEDIMAGE);
}

static bool copy_profile(TIFF *tiff, ColorDescription *color, Error *error)
{
    uint32_t size;
    void *profile;
    if (!TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &size, &profile))
        return true;
    if (!profile) /* libtiff had no memory to keep it */
        return FAIL_MEMORY(error);
    ByteStream stream;
    stream_from_memory(&stream, (Bytes){profile, size});
    return read_icc_profile(&stream, size, color, error);
}

static bool decode(TIFF *tiff, const Stream *stream, ImageRequest request, Image *image,
                   ImageFacts *facts, Error *error)
{
    Layout layout;
    if (!read_layout(tiff, &layout, error))
        return false;
    SampleType type = layout.format == SAMPLEFORMAT_IEEEFP      ? SAMPLE_F32
                      : layout.bits == 16 && !layout.palette[0] ? SAMPLE_U16
                                                                : SAMPLE_U8;
    int channels =
        (layout.palette[0] ? 3 : layout.color_channels) + (layout.samples > layout.color_channels);
    if (request.size_only)
        return image_describe(image, layout.width, layout.height, channels, type, error);
    if (!image_create(image, layout.width, layout.height, channels, type, error) ||
        !read_tiles(tiff, stream, &layout, image, error))
        return false;
    image_flip(image,
               layout.orientation == ORIENTATION_TOPRIGHT ||
                   layout.orientation == ORIENTATION_BOTRIGHT,
               layout.orientation >= ORIENTATION_BOTRIGHT);

    uint16_t compression = 0, extra;
    if (!get_first_extra(tiff, &extra))
        return FAIL_MEMORY(error);
    if (extra == EXTRASAMPLE_ASSOCALPHA)
        image_remove_matte(image, 0.0f);
    if (!copy_profile(tiff, request.color, error))
        return false;
    facts->lossy =
        TIFFGetField(tiff, TIFFTAG_COMPRESSION, &compression) && compression == COMPRESSION_JPEG;
    facts->has_more = has_another_page(tiff);
    return true;
}

bool read_tiff(ImageRequest request, Image *image, ImageFacts *facts, Error *error)
{
    Stream stream = {.bytes = request.stream};
    if (setjmp(stream.escape))
        return FAIL_MEMORY(error);
    TIFF *tiff = open_stream(&stream, "rm");
    if (!tiff)
        return fail_as_damaged(&stream, error);
    bool ok = stream.overrun ? FAIL_TRUNCATED(error)
                             : decode(tiff, &stream, request, image, facts, error);
    TIFFClose(tiff);
    return ok;
}

static bool set_tags(TIFF *tiff, const Image *image)
{
    bool is_float = image->type == SAMPLE_F32;
    const struct {
        uint32_t tag;
        int value;
    } tags[] = {
        {TIFFTAG_IMAGEWIDTH, image->width},
        {TIFFTAG_IMAGELENGTH, image->height},
        {TIFFTAG_SAMPLESPERPIXEL, image->channels},
        {TIFFTAG_BITSPERSAMPLE, 8 * (int)sample_size(image->type)},
        {TIFFTAG_SAMPLEFORMAT, is_float ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT},
        {TIFFTAG_PHOTOMETRIC, image->channels >= 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK},
        {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
        {TIFFTAG_COMPRESSION, COMPRESSION_LZW},
        {TIFFTAG_PREDICTOR, is_float ? PREDICTOR_FLOATINGPOINT : PREDICTOR_HORIZONTAL},
        {TIFFTAG_ROWSPERSTRIP, 32},
    };
    for (int i = 0; i < COUNT_OF(tags); i++)
        if (!TIFFSetField(tiff, tags[i].tag, tags[i].value))
            return false;
    uint16_t extra = EXTRASAMPLE_UNASSALPHA;
    return image->channels % 2 == 1 ||
           (TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, &extra) && get_first_extra(tiff, &extra));
}

static bool write_rows(TIFF *tiff, const Image *image)
{
    size_t row_size = image_row_size(image);
    uint8_t *row = malloc(row_size); /* libtiff may change what it is given */
    bool ok = row;
    for (int y = 0; ok && y < image->height; y++)
        ok = TIFFWriteScanline(tiff, memcpy(row, image_row(image, y), row_size), (uint32_t)y, 0) ==
             1;
    free(row);
    return ok && TIFFFlush(tiff);
}

bool write_tiff(const Image *image, Buffer *out, Error *error)
{
    Stream stream = {.buffer = out};
    if (setjmp(stream.escape))
        return FAIL_MEMORY(error);
    TIFF *tiff =
        open_stream(&stream, image_row_size(image) * (size_t)image->height >> 31 ? "w8" : "w");
    bool ok = tiff && set_tags(tiff, image) && write_rows(tiff, image);
    if (tiff)
        TIFFClose(tiff);
    return ok || FAIL_MEMORY(error);
}
