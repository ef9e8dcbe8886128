#include "base/arena.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One heap block per allocation, so that the sanitizers see each one's bounds. */
struct ArenaBlock {
    struct ArenaBlock *older;
    max_align_t payload[];
};

void *arena_alloc(Arena *arena, size_t count, size_t item_size)
{
    bool fits = item_size == 0 || count <= SIZE_MAX / 2 / item_size;
    struct ArenaBlock *block = fits ? calloc(1, sizeof *block + count * item_size) : NULL;
    arena->failed |= !block;
    if (!block)
        return NULL;
    block->older = arena->newest;
    arena->newest = block;
    return block->payload;
}

void *arena_copy(Arena *arena, const void *data, size_t size)
{
    void *copy = arena_alloc(arena, 1, size);
    return copy && size ? memcpy(copy, data, size) : copy;
}

char *arena_substring(Arena *arena, const char *text, size_t length)
{
    char *copy = arena_alloc(arena, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

char *arena_string(Arena *arena, const char *text)
{
    return arena_substring(arena, text, strlen(text));
}

char *arena_vformat(Arena *arena, const char *format, va_list arguments)
{
    va_list measuring;
    va_copy(measuring, arguments);
    int length = vsnprintf(NULL, 0, format, measuring);
    va_end(measuring);
    char *text = length < 0 ? NULL : arena_alloc(arena, (size_t)length + 1, 1);
    if (text)
        vsnprintf(text, (size_t)length + 1, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

void *arena_grow(Arena *arena, void *items, int count, size_t item_size)
{
    bool full = (count & (count - 1)) == 0; /* capacities are powers of two */
    if (!full)
        return items;
    void *larger = arena_alloc(arena, count ? 2 * (size_t)count : 1, item_size);
    return larger && count ? memcpy(larger, items, (size_t)count * item_size) : larger;
}

void arena_free(Arena *arena)
{
    while (arena->newest) {
        struct ArenaBlock *block = arena->newest;
        arena->newest = block->older;
        free(block);
    }
    arena->failed = false;
}
