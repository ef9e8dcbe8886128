#include "base/file.h"

#include "base/buffer.h"
#include "base/names.h"
#include "base/os.h"
#include "base/path.h"
#include "base/unicode.h"

#include <stdlib.h>
#include <string.h>

void file_explain_missing(const char *path, Error *error)
{
    Arena arena = {0};
    Nearest nearest = {.word = path_name(path)};
    const char *folder = path_folder(&arena, path), **names;
    int count;
    if (folder && os_list_folder(&arena, *folder ? folder : ".", &names, &count, error))
        for (int i = 0; i < count; i++)
            if (strcmp(names[i], nearest.word) != 0)
                nearest_consider(&nearest, names[i]);
    if (nearest.best)
        error_set(error, "no such file or folder; did you mean '%s'?", nearest.best);
    else
        error_set(error, "no such file or folder; check the path");
    error_locate(error, "%s", path);
    arena_free(&arena);
}

FILE *file_open(const char *path, Error *error)
{
    FILE *file = os_open_for_reading(path, error);
    if (!file && os_file_info(path).kind == FILE_MISSING)
        file_explain_missing(path, error);
    return file;
}

bool file_read(const char *path, size_t limit_mib, const char *what, Bytes *bytes, Error *error)
{
    bool is_stdin = strcmp(path, "-") == 0;
    FILE *file = is_stdin ? stdin : file_open(path, error);
    if (!file)
        return false;

    size_t limit = limit_mib << 20;
    bool too_large = !is_stdin && os_file_info(path).size > limit;
    Buffer contents = {0};
    char chunk[1 << 14];
    for (size_t got;
         !too_large && !contents.failed && (got = fread(chunk, 1, sizeof chunk, file));) {
        buffer_append(&contents, chunk, got);
        too_large = contents.size > limit;
    }
    bool unreadable = ferror(file);
    if (!is_stdin)
        fclose(file);

    if (too_large || unreadable)
        buffer_free(&contents);
    if (too_large)
        return FAIL(error, "%s: larger than the limit of %zu MiB for %s", path, limit_mib, what);
    if (unreadable)
        return FAIL(error, "%s: reading failed partway; check the disk or the network", path);
    return buffer_take(&contents, bytes, error);
}

bool file_read_text(const char *path, size_t limit_mib, const char *what, Bytes *utf8,
                    bool *guessed, Error *error)
{
    Bytes raw;
    if (!file_read(path, limit_mib, what, &raw, error))
        return false;
    bool ok = unicode_decode(raw, utf8, guessed, error);
    free(raw.data);
    return ok || FAIL_AT(error, "%s", path);
}

/* The file's slot, or the empty one where it would go. */
static FileInfo *find_slot(const FileSet *set, FileInfo file)
{
    size_t index = (size_t)((file.node * 31 + file.device) * 0x9E3779B97F4A7C15u >> 32);
    for (;; index++) {
        FileInfo *slot = &set->slots[index % set->capacity];
        if (slot->kind == FILE_MISSING || (slot->node == file.node && slot->device == file.device))
            return slot;
    }
}

bool file_set_add(Arena *arena, FileSet *set, const char *path)
{
    FileInfo file = path ? os_file_info(path) : (FileInfo){0};
    if (file.kind < FILE_REGULAR)
        return true;
    if (2 * set->count >= set->capacity) {
        FileSet larger = {arena_alloc(arena, 2 * set->capacity + 16, sizeof(FileInfo)),
                          2 * set->capacity + 16, set->count};
        if (!larger.slots)
            return false;
        for (size_t i = 0; i < set->capacity; i++)
            if (set->slots[i].kind != FILE_MISSING)
                *find_slot(&larger, set->slots[i]) = set->slots[i];
        *set = larger;
    }
    FileInfo *slot = find_slot(set, file);
    set->count += slot->kind == FILE_MISSING;
    *slot = file;
    return true;
}

bool file_set_has(const FileSet *set, const char *path)
{
    FileInfo file = set && set->count ? os_file_info(path) : (FileInfo){0};
    return file.kind >= FILE_REGULAR && find_slot(set, file)->kind != FILE_MISSING;
}
