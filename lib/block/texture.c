#include "block/texture.h"

#include "base/os.h"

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
    return texture->data || FAIL_MEMORY(error);
}

void texture_free(Texture *texture)
{
    os_free_pixels(texture->data);
    texture->data = NULL;
}

void texture_encode_strip(Texture *texture, int face, int level, int top, Simd simd,
                          const Strip *strip, const EncodeOptions *options)
{
    size_t above = format_size(texture->format, strip->width, top);
    FORMATS[texture->format].encode(simd, strip, options,
                                    texture_level(texture, face, level) + above);
}

bool texture_decode(const Texture *texture, int face, int level, Image *image, Error *error)
{
    bool ok = format_decode(texture->format, texture_level(texture, face, level),
                            level_size(texture->width, level), level_size(texture->height, level),
                            image, error);
    for (size_t i = 0; ok && texture->is_opaque && i < (size_t)image->width * (size_t)image->height;
         i++)
        ((uint8_t *)image->pixels)[4 * i + ALPHA] = 255;
    return ok;
}
