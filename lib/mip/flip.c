#include "mip/flip.h"

#include "base/os.h"

#include <string.h>

bool flip_begin(Target *target, Error *error)
{
    const Texture *texture = target->texture;
    for (int level = 0; level < texture->levels; level++) {
        int height = level_size(texture->height, level);
        if (height % format_strip_height(texture->format) == 0)
            continue;
        size_t floats = row_floats(level_size(texture->width, level), 4) * (size_t)height;
        target->gathered[level] = os_alloc_pixels(floats * sizeof(float));
        if (!target->gathered[level])
            return FAIL_MEMORY(error);
    }
    return true;
}

void flip_encode_strip(const Target *target, int level, int top, Simd simd, const Strip *strip)
{
    Strip flipped = *strip;
    for (int y = 0; y < strip->height; y++)
        memcpy(flipped.rows[y], strip->rows[strip->height - 1 - y], sizeof flipped.rows[y]);
    int flipped_top = level_size(target->texture->height, level) - top - strip->height;

    Row gathered = {target->gathered[level], strip->width};
    if (!gathered.samples) {
        texture_encode_strip(target->texture, 0, level, flipped_top, simd, &flipped,
                             &target->chain->encoding);
        return;
    }
    for (int y = 0; y < flipped.height; y++)
        for (int c = 0; c < 4; c++)
            memcpy(row_plane(gathered, 4 * (flipped_top + y) + c), flipped.rows[y][c],
                   row_stride(flipped.width) * sizeof(float));
}

bool flip_finish(const Runtime *runtime, Arena *arena, const Target *target, Error *error)
{
    Texture *texture = target->texture;
    for (int level = 0; level < texture->levels; level++) {
        if (!target->gathered[level])
            continue;
        const Rows *rows =
            rows_of_memory(arena, level_size(texture->width, level),
                           level_size(texture->height, level), 4, target->gathered[level]);
        if (!level_encode(runtime, rows, &target->chain->encoding, texture, 0, level, error))
            return false;
    }
    return true;
}

void flip_free(Target *target)
{
    for (int level = 0; level < MOST_LEVELS; level++)
        os_free_pixels(target->gathered[level]);
}
