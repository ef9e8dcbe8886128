/* After Khronos's KTX File Format Specification, version 1. */
#include "light/filament_ktx.h"

#include "base/path.h"
#include "base/text.h"

enum {
    GL_HALF_FLOAT = 0x140B,
    GL_RGBA = 0x1908,
    GL_RGBA16F = 0x881A,
    BYTE_ORDER_MARK = 0x04030201
};

bool is_filament_ktx_name(const char *path)
{
    return text_equal(path_extension(path), ".ktx");
}

static void put_word(Buffer *file, size_t value)
{
    buffer_append(file, &(uint32_t){(uint32_t)value}, sizeof(uint32_t));
}

/* Filament's shader multiplies by the bare polynomials, so their factors are folded in here. */
static void put_harmonics(Buffer *pair, const Harmonics *harmonics)
{
    buffer_append(pair, "sh", sizeof "sh");
    for (int i = 0; i < HARMONICS; i++)
        for (int c = 0; c < 3; c++)
            buffer_format(pair, "%s%s",
                          number_text(harmonics->irradiance[i].at[c] * harmonic_factor(i), 6).text,
                          c < 2 ? " " : "\n");
    buffer_append(pair, "", 1);
}

void filament_ktx_write(const Texture *cube, const Harmonics *harmonics, Buffer *file)
{
    Buffer pair = {0};
    put_harmonics(&pair, harmonics);
    size_t padding = (4 - pair.size % 4) % 4;
    const struct {
        uint32_t byte_order, type, type_size, format, internal_format, base_format;
        uint32_t width, height, depth, layers, faces, levels;
    } header = {.byte_order = BYTE_ORDER_MARK,
                .type = GL_HALF_FLOAT,
                .type_size = 2,
                .format = GL_RGBA,
                .internal_format = GL_RGBA16F,
                .base_format = GL_RGBA,
                .width = (uint32_t)cube->width,
                .height = (uint32_t)cube->height,
                .faces = CUBE_FACES,
                .levels = (uint32_t)cube->levels};
    buffer_add(file, "\xABKTX 11\xBB\r\n\x1A\n");
    buffer_append(file, &header, sizeof header);
    put_word(file, sizeof(uint32_t) + pair.size + padding);
    put_word(file, pair.size);
    file->failed |= pair.failed;
    if (!pair.failed)
        buffer_append(file, pair.data, pair.size);
    buffer_append(file, "\0\0\0", padding);
    buffer_free(&pair);

    for (int level = 0; level < cube->levels; level++) {
        size_t face_size = texture_level_size(cube, level);
        put_word(file, face_size);
        for (int face = 0; face < CUBE_FACES; face++)
            buffer_append(file, texture_level(cube, face, level), face_size);
    }
}
