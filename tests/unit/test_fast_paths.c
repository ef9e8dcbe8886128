/* Each shortcut falls back without a word when it cannot be used, so the command's tests would pass
 * if none ever were. These call the shortcuts themselves. */
#include "testing.h"

#include "format/image_codecs.h"
#include "format/jpeg_restarts.h"
#include "image/sample_kernels.h"
#include "shading/gloss_kernels.h"

#include <jpeglib.h>
#include <stdlib.h>
#include <string.h>

static Image noise(uint64_t *seed, int width, int height, int channels, SampleType type)
{
    Image image;
    Error error;
    assert_true(image_create(&image, width, height, channels, type, &error));
    for (size_t i = 0; i < image_row_size(&image) * (size_t)height; i++)
        ((uint8_t *)image.pixels)[i] = (uint8_t)(256 * random_unit(seed));
    return image;
}

static void assert_same_pixels(const Image *a, const Image *b)
{
    assert_memory_equal(a->pixels, b->pixels, image_row_size(a) * (size_t)a->height);
}

TEST(what_libpng_writes_is_an_ordinary_png)
{
    enum { FIRST_IDAT_CONTENTS = 41 };
    uint64_t seed = 1;
    for (int i = 0; i < 16; i++) {
        Image original = noise(&seed, 1 + 9 * i, 50, 1 + i % 4, i & 4 ? SAMPLE_U16 : SAMPLE_U8);
        Buffer file = {0};
        Bytes bytes = {0};
        Error error;
        assert_true(write_png(&original, &file, &error) && buffer_take(&file, &bytes, &error));
        ByteStream stream;
        stream_from_memory(&stream, bytes);
        stream.position = FIRST_IDAT_CONTENTS;
        Image decoded = original;
        assert_true(read_ordinary_png((ImageRequest){.stream = &stream}, &decoded));
        assert_same_pixels(&decoded, &original);
        image_free(&decoded);
        image_free(&original);
        free(bytes.data);
    }
}

/* Its chroma is halved both ways. */
static Bytes encode_with_restarts(const Image *image, int interval)
{
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    unsigned char *data = NULL;
    unsigned long size = 0;
    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_compress(&jpeg);
    jpeg_mem_dest(&jpeg, &data, &size);
    jpeg.image_width = (JDIMENSION)image->width;
    jpeg.image_height = (JDIMENSION)image->height;
    jpeg.input_components = 3;
    jpeg.in_color_space = JCS_RGB;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 98, TRUE);
    jpeg.restart_interval = (unsigned)interval;
    jpeg_start_compress(&jpeg, TRUE);
    for (int y = 0; y < image->height; y++)
        jpeg_write_scanlines(&jpeg, &(JSAMPROW){image_row(image, y)}, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    return (Bytes){data, size};
}

static uint64_t offset_of_marker(Bytes file, uint8_t marker)
{
    size_t at = 0;
    while (file.data[at] != 0xFF || file.data[at + 1] != marker)
        at++;
    return at;
}

TEST(bands_of_a_jpeg_are_the_whole_of_it)
{
    uint64_t seed = 2;
    Pool *pool = pool_create(3);
    Image banded = noise(&seed, 500, 1001, 3, SAMPLE_U8), whole;
    Bytes file = encode_with_restarts(&banded, 24);
    JpegScan scan = {.height_offset = offset_of_marker(file, 0xC0) + 5,
                     .data_offset = offset_of_marker(file, 0xDA) + 14,
                     .width = 500,
                     .height = 1001,
                     .unit_width = 16,
                     .unit_height = 16,
                     .restart_interval = 24};
    ByteStream stream;
    Error error;
    stream_from_memory(&stream, file);
    assert_true(decode_jpeg_in_parallel(pool, &stream, &scan, (Orientation){0}, &banded));
    assert_true(image_decode(file, &whole, NULL, &error));
    assert_same_pixels(&banded, &whole);
    image_free(&banded);
    image_free(&whole);
    free(file.data);
    pool_destroy(pool);
}

static Simd best_simd(void)
{
    Simd simd;
    Error error;
    assert_true(simd_choose(&simd, &error));
    return simd;
}

TEST(every_code_is_read_as_its_exact_share_of_255)
{
    enum { WIDTH = 4001 };
    static float plane[WIDTH + MOST_LANES];
    uint64_t seed = 3;
    for (int channels = 1; channels <= 4; channels++) {
        Image image = noise(&seed, WIDTH, 1, channels, SAMPLE_U8);
        const uint8_t *codes = image.pixels;
        for (int simd = 0; simd <= (int)best_simd(); simd++) {
            SampleReader *read = SELECT_KERNEL(simd, read_samples);
            for (int c = 0; c < channels; c++) {
                read(&image, 0, &(SampleSource){.offset = c}, plane);
                for (int x = 0; x < WIDTH; x++)
                    assert_true(plane[x] == (float)codes[x * channels + c] / 255.0f);
            }
        }
        image_free(&image);
    }
}

/* Short rows never use the table. */
TEST(a_long_row_of_gloss_converts_as_its_pieces_do)
{
    enum { WIDTH = 2048, PIECE = 64 };
    static float in[WIDTH], whole[WIDTH], pieces[WIDTH];
    for (int x = 0; x < WIDTH; x++)
        in[x] = x < 1500 ? (float)(x % 256) / 255.0f : (float)x / WIDTH;
    GlossConversion conversion = {.from = {.unit = UNIT_ROUGHNESS},
                                  .to = {.unit = UNIT_GLOSS, .range = {.min = 2, .max = 2048}},
                                  .from_scale = 1,
                                  .to_scale = 1};
    RowKernel *convert = SELECT_KERNEL(best_simd(), convert_gloss);
    convert((Row){in, WIDTH}, (Row){whole, WIDTH}, &conversion);
    for (int x = 0; x < WIDTH; x += PIECE)
        convert((Row){in + x, PIECE}, (Row){pieces + x, PIECE}, &conversion);
    assert_memory_equal(whole, pieces, sizeof whole);
    assert_true(whole[0] == 1 && whole[255] == 0);
}

#ifdef __linux__
/* A new page would hold zero. */
TEST(freed_pages_are_reused_until_the_last_user_ends)
{
    const size_t huge_page = 2 << 20;
    os_begin_pixel_reuse();
    os_begin_pixel_reuse();
    uint8_t *pixels = os_alloc_pixels(2 * huge_page + 5);
    memset(pixels, 7, 2 * huge_page + 5);
    os_free_pixels(pixels);
    os_end_pixel_reuse();

    pixels = os_alloc_pixels(3 * huge_page);
    os_prepare_pixels(pixels, 3 * huge_page);
    assert_true(pixels[0] == 7 && pixels[2 * huge_page - 1] == 7 && pixels[2 * huge_page] == 0);
    os_free_pixels(pixels);
    os_end_pixel_reuse();

    pixels = os_alloc_pixels(3 * huge_page);
    assert_true(pixels[0] == 0 && pixels[huge_page] == 0 && pixels[2 * huge_page] == 0);
    os_free_pixels(pixels);
}
#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_libpng_writes_is_an_ordinary_png),
        cmocka_unit_test(bands_of_a_jpeg_are_the_whole_of_it),
        cmocka_unit_test(every_code_is_read_as_its_exact_share_of_255),
        cmocka_unit_test(a_long_row_of_gloss_converts_as_its_pieces_do),
#ifdef __linux__
        cmocka_unit_test(freed_pages_are_reused_until_the_last_user_ends),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
