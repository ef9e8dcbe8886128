/* PNG, through libpng, but for the pixels that png_ordinary.c reads faster. libpng reports failure
 * by longjmp, so each setjmp sits in a function of its own that owns nothing. */
#include "format/image_codecs.h"

#include <errno.h>
#include <png.h>

static void on_error(png_structp png, png_const_charp message)
{
    error_set_as(png_get_error_ptr(png), ERROR_DAMAGED_FILE,
                 "damaged PNG (%s); copy or export it again", message);
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp message)
{
    (void)png, (void)message;
}

static void read_bytes(png_structp png, png_bytep data, size_t size)
{
    if (!stream_read(png_get_io_ptr(png), data, size, png_get_error_ptr(png)))
        png_longjmp(png, 1);
}

/* Whether the file stores its samples just as an Image holds them. */
static bool is_ordinary(png_structp png, png_infop info)
{
    if (png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE ||
        png_get_valid(png, info, PNG_INFO_tRNS))
        return false;
    return png_get_bit_depth(png, info) >= 8 &&
           png_get_interlace_type(png, info) == PNG_INTERLACE_NONE;
}

static bool decode(png_structp png, png_infop info, ImageRequest request, Image *image,
                   Error *error)
{
    /* The size is judged here, with a better message than libpng's own limit gives. */
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_compression_buffer_size(png, 1 << 16);
    /* libpng would inflate and keep up to a thousand text chunks, of 8 MB each. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    png_uint_32 width = png_get_image_width(png, info), height = png_get_image_height(png, info);
    if (!image_check_size(width, height, error))
        return false;

    bool ordinary = is_ordinary(png, info);
    png_set_expand(png); /* palettes, depths below 8, and a transparent colour */
    png_set_swap(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    SampleType type = png_get_bit_depth(png, info) == 16 ? SAMPLE_U16 : SAMPLE_U8;
    int channels = png_get_channels(png, info);
    if (!image_describe(image, width, height, channels, type, error))
        return false;
    if (request.size_only)
        return true;
    if (ordinary && read_ordinary_png(request, image))
        return true;
    errno = 0; /* any lack of memory in that attempt is not why this one might fail */
    if (!image_create(image, width, height, channels, type, error))
        return false;
    for (int pass = 0; pass < passes; pass++)
        for (int y = 0; y < image->height; y++)
            png_read_row(png, image_row(image, y), NULL);
    png_read_end(png, NULL);
    return true;
}

static bool try_decode(png_structp png, png_infop info, ImageRequest request, Image *image,
                       Error *error)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    return decode(png, info, request, image, error);
}

bool read_png(ImageRequest request, Image *image, ImageFacts *facts, Error *error)
{
    (void)facts;
    png_structp png =
        png_create_read_struct(PNG_LIBPNG_VER_STRING, error, on_error, ignore_warning);
    png_infop info = png_create_info_struct(png);
    png_set_read_fn(png, request.stream, read_bytes);
    bool ok = info ? try_decode(png, info, request, image, error) : FAIL_MEMORY(error);
    png_destroy_read_struct(&png, &info, NULL);
    if (!ok || request.size_only)
        return ok;
    return read_png_color(request.stream, request.color, error);
}

static void write_bytes(png_structp png, png_bytep data, size_t size)
{
    buffer_append(png_get_io_ptr(png), data, size);
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static bool try_encode(png_structp png, png_infop info, const Image *image)
{
    static const int color_types[] = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA,
                                      PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGB_ALPHA};
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_IHDR(png, info, (png_uint_32)image->width, (png_uint_32)image->height,
                 8 * (int)sample_size(image->type), color_types[image->channels - 1],
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_level(png, 2); /* several times as fast as the default, and little larger */
    png_write_info(png, info);
    png_set_swap(png);
    for (int y = 0; y < image->height; y++)
        png_write_row(png, image_row(image, y));
    png_write_end(png, NULL);
    return true;
}

bool write_png(const Image *image, Buffer *out, Error *error)
{
    png_structp png =
        png_create_write_struct(PNG_LIBPNG_VER_STRING, error, on_error, ignore_warning);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, out, write_bytes, flush_nothing);
    bool ok = info && try_encode(png, info, image);
    png_destroy_write_struct(&png, &info);
    return ok || FAIL_MEMORY(error); /* nothing else can go wrong in memory */
}
