/* A growing run of bytes or text. A failed allocation sticks, so a writer checks once, at the end.
 */
#ifndef BURNISH_BASE_BUFFER_H
#define BURNISH_BASE_BUFFER_H

#include "base/error.h"

/* Starts as {0}. A NUL always follows the contents. */
typedef struct {
    char *data;
    size_t size;
    size_t capacity;
    bool failed;
} Buffer;

void buffer_append(Buffer *buffer, const void *data, size_t size);
/* Overwrites from `offset` on. Any gap before it is filled with zeros. */
void buffer_write_at(Buffer *buffer, size_t offset, const void *data, size_t size);

void buffer_add(Buffer *buffer, const char *text);
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);

/* The contents so far as a string, which is empty after a failure. */
const char *buffer_text(const Buffer *buffer);

/* Hands the contents over and leaves the buffer empty. */
bool buffer_take(Buffer *buffer, Bytes *bytes, Error *error);
void buffer_free(Buffer *buffer);

#endif
