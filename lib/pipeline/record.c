#include "pipeline/record.h"

#include "base/archive.h"
#include "base/outputs.h"
#include "base/path.h"
#include "discover/discover.h"
#include "pipeline/output_paths.h"

#include <stdlib.h>
#include <string.h>

#define SIGNATURE "burnish record 1\n"

const char *record_path(Arena *arena, const char *folder, const Material *material)
{
    Hash place;
    return material_place_hash(material, &place)
               ? path_join(arena, path_join(arena, folder, RECORDS_FOLDER), hash_text(place).text)
               : NULL;
}

/* A record starts with this many sources. Those of roles that came later follow its steps, so that
 * a record from before they existed can still be read. */
enum { LEADING_SOURCES = 10 };

static void get_source(ArchiveReader *reader, SourceState *source)
{
    source->stamp = archive_get_hash(reader);
    source->content = archive_get_hash(reader);
    source->width = archive_get_index(reader, MOST_TEXELS_A_SIDE + 1);
    source->height = archive_get_index(reader, MOST_TEXELS_A_SIDE + 1);
    source->decoded_bytes = archive_get(reader);
}

static void put_source(Buffer *archive, const SourceState *source)
{
    archive_put_hash(archive, source->stamp);
    archive_put_hash(archive, source->content);
    archive_put(archive, (uint64_t)source->width);
    archive_put(archive, (uint64_t)source->height);
    archive_put(archive, source->decoded_bytes);
}

static bool unpack_record(Bytes bytes, Record *record)
{
    ArchiveReader reader = archive_open(bytes, SIGNATURE);
    record->code = archive_get_hash(&reader);
    for (int role = 0; role < LEADING_SOURCES; role++)
        get_source(&reader, &record->sources[role]);
    record->count = archive_get_index(&reader, COUNT_OF(record->steps) + 1);
    for (Step *step = record->steps; step < record->steps + record->count; step++) {
        step->suffix = archive_get_text(&reader);
        step->settings = archive_get_hash(&reader);
        step->key = archive_get_hash(&reader);
        step->outcome = archive_get_bytes(&reader);
        step->stamp = archive_get_hash(&reader);
        step->content = archive_get_hash(&reader);
    }
    if (reader.rest.size > 0) { /* the first records ended with their steps */
        record->green_key = archive_get_hash(&reader);
        record->green_verdict = (GreenVerdict)archive_get_index(&reader, GREEN_READS_DOWN + 1);
    }
    for (int role = LEADING_SOURCES; role < ROLE_COUNT && reader.rest.size > 0; role++)
        get_source(&reader, &record->sources[role]);
    return !reader.failed;
}

void record_read(Arena *arena, const char *path, Record *record)
{
    Bytes bytes;
    bool found = file_read_if_there(path, &bytes);
    Bytes kept = {found ? arena_copy(arena, bytes.data, bytes.size) : NULL, bytes.size};
    free(bytes.data);
    if (!kept.data || !unpack_record(kept, record))
        *record = (Record){0};
}

bool record_write(const char *path, const Record *record, Error *error)
{
    Buffer archive = {0};
    buffer_add(&archive, SIGNATURE);
    archive_put_hash(&archive, record->code);
    for (int role = 0; role < LEADING_SOURCES; role++)
        put_source(&archive, &record->sources[role]);
    archive_put(&archive, (uint64_t)record->count);
    for (const Step *step = record->steps; step < record->steps + record->count; step++) {
        archive_put_text(&archive, step->suffix);
        archive_put_hash(&archive, step->settings);
        archive_put_hash(&archive, step->key);
        archive_put_bytes(&archive, step->outcome.data, step->outcome.size);
        archive_put_hash(&archive, step->stamp);
        archive_put_hash(&archive, step->content);
    }
    archive_put_hash(&archive, record->green_key);
    archive_put(&archive, record->green_verdict);
    for (int role = LEADING_SOURCES; role < ROLE_COUNT; role++)
        put_source(&archive, &record->sources[role]);
    archive_seal(&archive);
    return write_whole_file(path, &archive, error);
}

const Step *record_step(const Record *record, const char *suffix)
{
    for (int i = 0; i < record->count; i++)
        if (strcmp(record->steps[i].suffix, suffix) == 0)
            return &record->steps[i];
    return NULL;
}
