#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool reserve(Buffer *buffer, size_t extra)
{
    if (!buffer->failed && buffer->capacity - buffer->size <= extra) {
        size_t capacity = buffer->size + buffer->size / 2 + extra + 64;
        char *data = realloc(buffer->data, capacity);
        if (data) {
            buffer->data = data;
            buffer->capacity = capacity;
        }
        buffer->failed = !data;
    }
    return !buffer->failed;
}

void buffer_write_at(Buffer *buffer, size_t offset, const void *data, size_t size)
{
    size_t end = offset + size > buffer->size ? offset + size : buffer->size;
    if (!reserve(buffer, end - buffer->size))
        return;
    if (offset > buffer->size)
        memset(buffer->data + buffer->size, 0, offset - buffer->size);
    memcpy(buffer->data + offset, data, size);
    buffer->size = end;
    buffer->data[end] = '\0';
}

void buffer_append(Buffer *buffer, const void *data, size_t size)
{
    buffer_write_at(buffer, buffer->size, data, size);
}

void buffer_add(Buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

void buffer_format(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    buffer->failed |= length < 0;
    if (!reserve(buffer, (size_t)length))
        return;
    va_start(arguments, format);
    vsnprintf(buffer->data + buffer->size, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->size += (size_t)length;
}

const char *buffer_text(const Buffer *buffer)
{
    return buffer->data && !buffer->failed ? buffer->data : "";
}

bool buffer_take(Buffer *buffer, Bytes *bytes, Error *error)
{
    buffer_append(buffer, "", 0); /* even an empty result is a string */
    if (buffer->failed) {
        buffer_free(buffer);
        return FAIL_MEMORY(error);
    }
    *bytes = (Bytes){(uint8_t *)buffer->data, buffer->size};
    *buffer = (Buffer){0};
    return true;
}

void buffer_free(Buffer *buffer)
{
    free(buffer->data);
    *buffer = (Buffer){0};
}
