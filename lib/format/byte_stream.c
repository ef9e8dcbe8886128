#include "format/byte_stream.h"

#include "base/os.h"

#include <stdlib.h>
#include <string.h>

void stream_from_memory(ByteStream *stream, Bytes bytes)
{
    *stream = (ByteStream){.size = bytes.size, .memory = bytes};
}

bool stream_from_file(ByteStream *stream, FILE *file, Error *error)
{
    if (!os_seek(file, 0))
        return FAIL(error, "images cannot be read from a pipe; save it to a file first");
    *stream = (ByteStream){.size = os_stream_size(file), .file = file};
    return true;
}

static size_t read_file_at(FILE *file, uint64_t offset, void *to, size_t size)
{
    return os_seek(file, offset) ? fread(to, 1, size, file) : 0;
}

static bool holds_next(const ByteStream *stream, size_t size)
{
    return stream->position >= stream->held_start &&
           stream->position + size <= stream->held_start + stream->held_size;
}

static size_t read_from_file(ByteStream *stream, void *to, size_t size)
{
    if (size > sizeof stream->held / 2)
        return read_file_at(stream->file, stream->position, to, size);
    if (!holds_next(stream, size)) {
        stream->held_start = stream->position;
        stream->held_size =
            read_file_at(stream->file, stream->position, stream->held, sizeof stream->held);
        if (size > stream->held_size) /* the file has shrunk since it was opened */
            size = stream->held_size;
    }
    memcpy(to, stream->held + (stream->position - stream->held_start), size);
    return size;
}

size_t stream_read_some(ByteStream *stream, void *to, size_t size)
{
    if (size > stream_remaining(stream))
        size = (size_t)stream_remaining(stream);
    if (size == 0)
        return 0;
    if (stream->file)
        size = read_from_file(stream, to, size);
    else
        memcpy(to, stream->memory.data + stream->position, size);
    stream->position += size;
    return size;
}

bool stream_read(ByteStream *stream, void *to, size_t size, Error *error)
{
    return stream_read_some(stream, to, size) == size || FAIL_TRUNCATED(error);
}

bool stream_read_block(ByteStream *stream, uint64_t size, Bytes *block, Error *error)
{
    *block = (Bytes){0};
    if (size > stream_remaining(stream))
        return FAIL_TRUNCATED(error);
    uint8_t *data = malloc(size ? (size_t)size : 1);
    if (!data)
        return FAIL_MEMORY(error);
    if (!stream_read(stream, data, (size_t)size, error)) {
        free(data);
        return false;
    }
    *block = (Bytes){data, (size_t)size};
    return true;
}

int stream_read_byte(ByteStream *stream)
{
    uint8_t byte;
    return stream_read_some(stream, &byte, 1) ? byte : -1;
}
