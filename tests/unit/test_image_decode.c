/* Images from bytes, and materials from images, with no file anywhere. */
#include "testing.h"

#include "material/sources.h"

#include <stdlib.h>
#include <string.h>

static Bytes encode(const char *name, const Image *image)
{
    Buffer file = {0};
    Bytes bytes = {0};
    Error error;
    assert_true(image_encode(name, image, &file, &error));
    assert_true(buffer_take(&file, &bytes, &error));
    return bytes;
}

TEST(every_lossless_format_decodes_from_memory_and_refuses_half_of_itself)
{
    static uint8_t codes[2][3][3] = {{{1, 2, 3}, {4, 5, 6}}, {{7, 8, 9}}};
    static float values[2][3][3] = {{{1, 2, 3}, {4, 5, 6}}, {{7, 8, 9}}};
    static const char *const names[] = {"a.png", "a.tga", "a.bmp", "a.tif", "a.hdr", "a.exr"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        Image decoded, original = {3, 2, 3, SAMPLE_U8, codes};
        Error error;
        assert_true(image_output_type(names[i], SAMPLE_U8, &original.type, &error));
        if (original.type == SAMPLE_F32)
            original.pixels = values;
        Bytes bytes = encode(names[i], &original);
        assert_true(image_decode_size(bytes, &decoded, &error));
        assert_true(decoded.width == 3 && decoded.height == 2 && !decoded.pixels);
        assert_true(image_decode(bytes, &decoded, NULL, &error));
        assert_memory_equal(decoded.pixels, original.pixels, 2 * image_row_size(&original));
        image_free(&decoded);
        assert_false(image_decode((Bytes){bytes.data, bytes.size / 2}, &decoded, NULL, &error));
        assert_non_null(strstr(error.message, "truncated"));
        free(bytes.data);
    }
}

TEST(colour_is_premultiplied_for_openexr_alone)
{
    float texel[4] = {0.5f, 1, 2, 0.25f};
    Image image = {1, 1, 4, SAMPLE_F32, texel};
    image_prepare_color("a.tif", &image);
    assert_near(texel[BLUE], 2, 0);
    image_prepare_color("a.exr", &image);
    assert_memory_equal(texel, ((float[]){0.125f, 0.25f, 0.5f, 0.25f}), sizeof texel);
}

static bool finds_grey_of_51(void *context, Error *error)
{
    (void)error;
    const Source *source = sources_get(context, "in memory");
    return source && image_sample(&source->image, 0, 0, RED) == 0.2f;
}

/* The pixels are on the stack, so freeing them would crash. */
TEST(a_decoded_source_is_neither_read_nor_freed)
{
    uint8_t grey = 51;
    Sources sources = {0};
    Runtime runtime = {.pool = pool_create(2)};
    Error error;
    assert_true(sources_add_decoded(&sources, "in memory", &(Image){1, 1, 1, SAMPLE_U8, &grey}));
    sources_add(&sources, &(Map){.path = "in memory"});
    assert_true(sources_use(&runtime, &sources, finds_grey_of_51, &sources, NULL, &error));
    pool_destroy(runtime.pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_lossless_format_decodes_from_memory_and_refuses_half_of_itself),
        cmocka_unit_test(colour_is_premultiplied_for_openexr_alone),
        cmocka_unit_test(a_decoded_source_is_neither_read_nor_freed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
