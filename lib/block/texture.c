#include "block/texture.h"

#include "base/os.h"

#include <math.h>
#include <string.h>

int full_level_count(int width, int height)
{
    int levels = 1;
    while (max_int(width, height) >> levels)
        levels++;
    return levels;
}

size_t texture_level_size(const Texture *texture, int level)
{
    return format_size(texture->format, level_size(texture->width, level),
                       level_size(texture->height, level));
}

static size_t bytes_before_level(const Texture *texture, int level)
{
    size_t size = 0;
    for (int i = 0; i < level; i++)
        size += texture_level_size(texture, i);
    return size;
}

size_t texture_size(const Texture *texture)
{
    return (size_t)texture->faces * bytes_before_level(texture, texture->levels);
}

uint8_t *texture_level(const Texture *texture, int face, int level)
{
    return texture->data + (size_t)face * bytes_before_level(texture, texture->levels) +
           bytes_before_level(texture, level);
}

bool texture_allocate(Texture *texture, Error *error)
{
    texture->data = os_alloc_pixels(texture_size(texture));
    if (!texture->data)
        return FAIL_MEMORY(error);
    if (!format_is_astc(texture->format) || astc_encoder_create(&texture->astc, error))
        return true;
    texture_free(texture);
    return false;
}

void texture_free(Texture *texture)
{
    os_free_pixels(texture->data);
    astc_encoder_destroy(texture->astc);
    texture->data = NULL;
    texture->astc = NULL;
}

void texture_encode_strip(Texture *texture, int face, int level, int top, Simd simd,
                          const Strip *strip, const EncodeOptions *options)
{
    uint8_t *out =
        texture_level(texture, face, level) + format_size(texture->format, strip->width, top);
    EncodeOptions own = *options;
    own.srgb = texture->srgb;
    if (format_is_astc(texture->format))
        astc_encode_strip(texture->astc, texture->format, strip, &own, out);
    else
        FORMATS[texture->format].encode(simd, strip, &own, out);
}

bool texture_check_encoded(const Texture *texture, Error *error)
{
    return !format_is_astc(texture->format) || astc_encoder_check(texture->astc, error);
}

static void swizzle(Image *image, const char *letters)
{
    static const char choices[] = "rgba01";
    size_t size = sample_size(image->type);
    uint8_t samples[6 * sizeof(float)]; /* one for each choice */
    Image constants = {2, 1, 1, image->type, (float[2]){0}};
    image_store_row(&constants, 0, (const float *[]){(float[]){0, 1}});
    memcpy(samples + 4 * size, constants.pixels, 2 * size);

    uint8_t *end = image_row(image, image->height);
    for (uint8_t *texel = image->pixels; texel < end; texel += 4 * size) {
        memcpy(samples, texel, 4 * size);
        for (size_t c = 0; c < 4; c++)
            memcpy(texel + c * size,
                   samples + (size_t)(strchr(choices, letters[c]) - choices) * size, size);
    }
}

static void compute_z(Image *image)
{
    uint8_t *end = image_row(image, image->height);
    for (uint8_t *texel = image->pixels; texel < end; texel += 4) {
        float x = (float)texel[RED] / 127.5f - 1, y = (float)texel[GREEN] / 127.5f - 1;
        texel[BLUE] = (uint8_t)(128.0f + 127.5f * sqrtf(saturate(1 - x * x - y * y)));
    }
}

bool texture_decode(const Texture *texture, int face, int level, Image *image, Error *error)
{
    const TextureReading *reading = &texture->reading;
    *image = (Image){0};
    if (!texture_check_encoded(texture, error))
        return false;
    if (!format_decode(texture->format, texture->srgb, texture_level(texture, face, level),
                       level_size(texture->width, level), level_size(texture->height, level), image,
                       error))
        return false;
    if (*reading->swizzle)
        swizzle(image, reading->swizzle);
    if (reading->lacks_z)
        compute_z(image);
    image_flip(image, reading->right_to_left, reading->bottom_to_top);
    return true;
}
