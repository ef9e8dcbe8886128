/* Many allocations with one owner and one release. Not for use by two threads at once. */
#ifndef BURNISH_BASE_ARENA_H
#define BURNISH_BASE_ARENA_H

#include "base/common.h"

#include <stdarg.h>

/* Starts as {0}. Every function returns NULL when memory runs out. */
typedef struct {
    struct ArenaBlock *newest;
    bool failed; /* at any time, for code in which NULL also means "none" */
} Arena;

/* Zeroed memory for `count` items. */
void *arena_alloc(Arena *arena, size_t count, size_t item_size);
void *arena_copy(Arena *arena, const void *data, size_t size);
char *arena_substring(Arena *arena, const char *text, size_t length);
char *arena_string(Arena *arena, const char *text);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2);
char *arena_vformat(Arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* Returns `items`, or a larger copy, with room for one more. The array must have grown from NULL
 * through this function alone, since its capacity is implied by `count`. */
void *arena_grow(Arena *arena, void *items, int count, size_t item_size);

void arena_free(Arena *arena);

#define ARENA_NEW(arena, Type) ((Type *)arena_alloc(arena, 1, sizeof(Type)))

#endif
