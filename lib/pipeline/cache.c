#include "pipeline/cache.h"

#include "base/archive.h"
#include "base/outputs.h"
#include "base/path.h"

#include <stdlib.h>
#include <string.h>

#define VERSION_FOLDER "v1"
#define SIGNATURE "burnish cache 1\n"

enum { FOLDER_DIGITS = 2 };

static const char *entry_path(Arena *arena, const char *cache, Hash key)
{
    HashText digits = hash_text(key);
    return path_join(
        arena, cache,
        arena_format(arena, VERSION_FOLDER "/%.*s/%s", FOLDER_DIGITS, digits.text, digits.text));
}

CacheAnswer cache_get(const char *cache, Hash key, CacheEntry *entry)
{
    Arena arena = {0};
    const char *path = entry_path(&arena, cache, key);
    CacheAnswer answer = CACHE_MISS;
    *entry = (CacheEntry){0};
    if (path && file_read_if_there(path, &entry->whole)) {
        ArchiveReader reader = archive_open(entry->whole, SIGNATURE);
        bool is_the_one = hash_equal(archive_get_hash(&reader), key);
        entry->outcome = archive_get_bytes(&reader);
        entry->file = archive_get_bytes(&reader);
        answer = is_the_one && !reader.failed ? CACHE_HIT : CACHE_DAMAGED;
    }
    if (answer == CACHE_HIT)
        os_touch(path);
    arena_free(&arena);
    return answer;
}

bool cache_put(const char *cache, Hash key, Bytes outcome, Bytes file, Error *error)
{
    Arena arena = {0};
    Buffer archive = {0};
    buffer_add(&archive, SIGNATURE);
    archive_put_hash(&archive, key);
    archive_put_bytes(&archive, outcome.data, outcome.size);
    archive_put_bytes(&archive, file.data, file.size);
    archive_seal(&archive);
    bool ok = write_whole_file(entry_path(&arena, cache, key), &archive, error);
    arena_free(&arena);
    return ok;
}

typedef struct {
    const char *path;
    int64_t used;
    uint64_t size;
} Stored;

typedef struct {
    Arena arena;
    Stored *items;
    int count;
} Inventory;

static bool list_entries(Inventory *inventory, const char *folder, Error *error)
{
    const char **names;
    int count;
    if (!folder)
        return FAIL_MEMORY(error);
    if (os_file_info(folder).kind != FILE_FOLDER)
        return true;
    remove_abandoned_files(folder);
    if (!os_list_folder(&inventory->arena, folder, &names, &count, error))
        return false;
    for (int i = 0; i < count; i++) {
        if (strlen(names[i]) != HASH_DIGITS || strspn(names[i], "0123456789abcdef") != HASH_DIGITS)
            continue;
        const char *path = path_join(&inventory->arena, folder, names[i]);
        inventory->items =
            arena_grow(&inventory->arena, inventory->items, inventory->count, sizeof(Stored));
        if (!path || !inventory->items)
            return FAIL_MEMORY(error);
        FileInfo file = os_file_info(path);
        inventory->items[inventory->count] = (Stored){path, file.modified, file.size};
        inventory->count += file.kind == FILE_REGULAR;
    }
    return true;
}

static int compare_last_use(const void *a, const void *b)
{
    const Stored *first = a, *second = b;
    return (first->used > second->used) - (first->used < second->used);
}

bool cache_trim(const char *cache, uint64_t limit, CacheTally *kept, CacheTally *removed,
                Error *error)
{
    Inventory inventory = {0};
    Arena *arena = &inventory.arena;
    bool ok = os_file_info(cache).kind == FILE_FOLDER ||
              FAIL(error, "%s: not a folder; give the one that 'cook --cache' was given", cache);
    for (int i = 0; ok && i < 1 << 4 * FOLDER_DIGITS; i++)
        ok = list_entries(
            &inventory,
            path_join(arena, cache, arena_format(arena, VERSION_FOLDER "/%0*x", FOLDER_DIGITS, i)),
            error);
    *kept = *removed = (CacheTally){0};
    for (int i = 0; ok && i < inventory.count; i++)
        *kept = (CacheTally){kept->entries + 1, kept->bytes + inventory.items[i].size};
    if (ok && inventory.count > 0)
        qsort(inventory.items, (size_t)inventory.count, sizeof(Stored), compare_last_use);
    for (int i = 0; ok && i < inventory.count && kept->bytes > limit; i++) {
        const Stored *oldest = &inventory.items[i];
        ok = os_remove(oldest->path) || os_file_info(oldest->path).kind == FILE_MISSING ||
             FAIL(error, "%s: cannot remove it; check the permissions of its folder", oldest->path);
        *kept = (CacheTally){kept->entries - 1, kept->bytes - oldest->size};
        *removed = (CacheTally){removed->entries + 1, removed->bytes + oldest->size};
    }
    arena_free(arena);
    return ok;
}
