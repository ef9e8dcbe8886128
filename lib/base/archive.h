/* Values packed end to end, for files that only burnish reads. A number takes eight bytes, lowest
 * first, and a run of bytes follows its length. A sealed archive starts with a signature, which
 * holds its version, and ends with a hash of all the rest. */
#ifndef BURNISH_BASE_ARCHIVE_H
#define BURNISH_BASE_ARCHIVE_H

#include "base/buffer.h"
#include "base/hash.h"

void archive_put(Buffer *archive, uint64_t number);
void archive_put_real(Buffer *archive, double real);
void archive_put_hash(Buffer *archive, Hash hash);
void archive_put_bytes(Buffer *archive, const void *data, size_t size);
void archive_put_text(Buffer *archive, const char *text);
void archive_seal(Buffer *archive);

/* The hash of what was put, after which the buffer is empty again. */
Hash archive_digest(Buffer *archive);

/* A failure sticks, and gives zeros and empty strings from then on. */
typedef struct {
    Bytes rest;
    bool failed;
} ArchiveReader;

/* Fails unless the bytes are sealed, whole, and start with the signature. */
ArchiveReader archive_open(Bytes sealed, const char *signature);

uint64_t archive_get(ArchiveReader *reader);
/* A number below `count`. */
int archive_get_index(ArchiveReader *reader, int count);
double archive_get_real(ArchiveReader *reader);
Hash archive_get_hash(ArchiveReader *reader);

/* These point into the archive. */
Bytes archive_get_bytes(ArchiveReader *reader);
const char *archive_get_text(ArchiveReader *reader);

#endif
