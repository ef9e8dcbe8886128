/* Prints the hash of a mip chain for each format, quality and filter, from generated maps. It needs
 * no image library, so it cross-compiles with the compiler alone. */
#include "base/hash.h"
#include "mip/chain.h"

#include <stdio.h>

enum { WIDTH = 70, HEIGHT = 44, KINDS = 6 };

static void make_normals(Row in, Row out, const void *parameters)
{
    (void)parameters;
    for (int x = 0; x < in.width; x++) {
        float across = row_plane(in, 0)[x] - 0.5f, up = row_plane(in, 1)[x] - 0.5f;
        row_plane(out, 0)[x] = across;
        row_plane(out, 1)[x] = up;
        row_plane(out, 2)[x] = __builtin_sqrtf(1 - across * across - up * up);
    }
}

static const Signal *make_signal(Arena *arena, Simd simd, const Image *image, int kind)
{
    const Rows *rgb = rows_of_image(arena, simd, image, (int[]){RED, GREEN, BLUE}, 3,
                                    kind < 2 ? TRANSFER_SRGB : TRANSFER_NONE);
    const Rows *alpha = rows_of_image(arena, simd, image, (int[]){ALPHA}, 1, TRANSFER_NONE);
    if (kind < 2)
        return signal_color(arena, simd, rgb, alpha,
                            &(ColorOptions){(Filter)kind, EDGES_WRAP, true});
    LobeModel model = kind % 2 ? MODEL_GGX : MODEL_BLINN_PHONG;
    return signal_lobes(
        arena, simd, rows_apply(arena, rgb, 3, make_normals, NULL, 0), alpha, EDGES_WRAP,
        &(LobeOptions){
            kind < 4 ? METHOD_TOKSVIG : METHOD_FIT, model, {lobe_model_unit(model), {2, 2048}}});
}

int main(void)
{
    static uint8_t pixels[WIDTH * HEIGHT * 4];
    uint32_t random = 1;
    for (int i = 0; i < COUNT_OF(pixels); i++) {
        random = random * 1664525 + 1013904223;
        pixels[i] =
            (uint8_t)(i / 4 % WIDTH * (i % 4 + 1) + (int)(random >> 24) * (i / 4 / WIDTH) / 99);
    }
    Image image = {WIDTH, HEIGHT, 4, SAMPLE_U8, pixels};
    Runtime runtime;
    Error error;
    bool ok = runtime_start(&runtime, 2, &error);
    for (int i = 0; ok && i < FORMAT_NAMES.count * QUALITY_NAMES.count * KINDS; i++) {
        int kind = i % KINDS, quality = i / KINDS % QUALITY_NAMES.count,
            format = i / KINDS / QUALITY_NAMES.count;
        if (format_is_astc((PixelFormat)format)) /* its encoder is a library */
            continue;
        Arena arena = {0};
        const Signal *signal = make_signal(&arena, runtime.simd, &image, kind);
        Chain chain = {.channels = {{signal, 0, 0},
                                    {signal, 1, 0},
                                    {signal, 2, 0},
                                    {kind < 2 ? NULL : signal, 3, 1}},
                       .width = WIDTH,
                       .height = HEIGHT,
                       .format = (PixelFormat)format,
                       .encoding = {.quality = (Quality)quality, .normals = kind >= 2}};
        Texture texture = {0};
        ok = chain_build(&runtime, &chain, &texture, &error);
        if (ok)
            printf("%s %d %d %s\n", FORMATS[format].name, quality, kind,
                   hash_text(hash_bytes(texture.data, texture_size(&texture))).text);
        texture_free(&texture);
        arena_free(&arena);
    }
    runtime_stop(&runtime);
    return !ok;
}
