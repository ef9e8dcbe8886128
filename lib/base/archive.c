#include "base/archive.h"

#include "base/endian.h" /* for its promise that the host stores the lowest byte first */

#include <string.h>

void archive_put(Buffer *archive, uint64_t number)
{
    buffer_append(archive, &number, sizeof number);
}

void archive_put_real(Buffer *archive, double real)
{
    buffer_append(archive, &real, sizeof real);
}

void archive_put_hash(Buffer *archive, Hash hash)
{
    buffer_append(archive, &hash, sizeof hash);
}

void archive_put_bytes(Buffer *archive, const void *data, size_t size)
{
    archive_put(archive, size);
    if (size > 0)
        buffer_append(archive, data, size);
}

void archive_put_text(Buffer *archive, const char *text)
{
    archive_put_bytes(archive, text, strlen(text) + 1);
}

void archive_seal(Buffer *archive)
{
    archive_put_hash(archive, hash_bytes(archive->data, archive->size));
}

Hash archive_digest(Buffer *archive)
{
    Hash hash = hash_bytes(archive->data, archive->size);
    archive->size = 0;
    return hash;
}

static Bytes take(ArchiveReader *reader, uint64_t size)
{
    reader->failed |= size > reader->rest.size;
    if (reader->failed)
        return (Bytes){0};
    Bytes taken = {reader->rest.data, (size_t)size};
    reader->rest = (Bytes){taken.data + size, reader->rest.size - taken.size};
    return taken;
}

static void take_into(ArchiveReader *reader, void *value, size_t size)
{
    Bytes taken = take(reader, size);
    if (taken.data)
        memcpy(value, taken.data, size);
}

ArchiveReader archive_open(Bytes sealed, const char *signature)
{
    ArchiveReader whole = {.rest = sealed};
    ArchiveReader reader = {.rest = take(&whole, sealed.size - sizeof(Hash))};
    reader.failed = whole.failed || !hash_equal(archive_get_hash(&whole),
                                                hash_bytes(reader.rest.data, reader.rest.size));
    Bytes start = take(&reader, strlen(signature));
    reader.failed = !start.data || memcmp(start.data, signature, start.size) != 0;
    return reader;
}

uint64_t archive_get(ArchiveReader *reader)
{
    uint64_t number = 0;
    take_into(reader, &number, sizeof number);
    return number;
}

int archive_get_index(ArchiveReader *reader, int count)
{
    uint64_t number = archive_get(reader);
    reader->failed |= number >= (uint64_t)count;
    return reader->failed ? 0 : (int)number;
}

double archive_get_real(ArchiveReader *reader)
{
    double real = 0;
    take_into(reader, &real, sizeof real);
    return real;
}

Hash archive_get_hash(ArchiveReader *reader)
{
    Hash hash = {0};
    take_into(reader, &hash, sizeof hash);
    return hash;
}

Bytes archive_get_bytes(ArchiveReader *reader)
{
    return take(reader, archive_get(reader));
}

const char *archive_get_text(ArchiveReader *reader)
{
    Bytes text = archive_get_bytes(reader);
    reader->failed |= text.size == 0 || text.data[text.size - 1] != '\0';
    return reader->failed ? "" : (const char *)text.data;
}
