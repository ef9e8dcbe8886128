#include "pipeline/wildcards.h"

#include "base/os.h"
#include "base/path.h"

#include <string.h>

struct FolderListing {
    FolderListing *earlier;
    const char *folder;
    const char **names;
    int count;
};

/* The "]" that ends the set which starts at `at`, or NULL if none starts there. A set's first
 * member may itself be "]". */
static const char *end_of_set(const char *at)
{
    if (*at != '[')
        return NULL;
    const char *first = at + 1 + (at[1] == '!' || at[1] == '^');
    return *first ? strchr(first + 1, ']') : NULL;
}

/* What ranges and negations hold depends on Make's locale, so they may hold anything. */
static bool set_may_hold(const char *set, const char *end, char byte)
{
    size_t length = (size_t)(end - set);
    return set[1] == '!' || set[1] == '^' || memchr(set, '-', length) ||
           memchr(set + 1, byte, length - 1);
}

/* For one part of a path, whose only wildcards are sets. */
static bool may_match(const char *pattern, const char *name)
{
    for (; *pattern && *name; pattern++, name++) {
        const char *end = end_of_set(pattern);
        if (end ? !set_may_hold(pattern, end, *name) : *pattern != *name)
            return false;
        if (!end)
            continue;
        pattern = end;
        while (((unsigned char)name[1] & 0xC0) == 0x80) /* the rest of a UTF-8 character */
            name++;
    }
    return !*pattern && !*name;
}

/* NULL when memory runs out. Make finds no match in a folder that cannot be listed. */
static const FolderListing *list_folder(Arena *arena, FolderListings *listings, const char *folder)
{
    for (const FolderListing *known = listings->latest; known; known = known->earlier)
        if (strcmp(known->folder, folder) == 0)
            return known;
    FolderListing *listing = ARENA_NEW(arena, FolderListing);
    if (!listing)
        return NULL;
    *listing = (FolderListing){.earlier = listings->latest, .folder = folder};
    Error error;
    if (!os_list_folder(arena, *folder ? folder : ".", &listing->names, &listing->count, &error) &&
        error.code == ERROR_MEMORY)
        return NULL;
    listings->latest = listing;
    return listing;
}

/* Whether the part of `path` from `start` to `end`, as a pattern, matches a neighbour. */
static bool matches_neighbour(Arena *arena, FolderListings *listings, const char *path,
                              size_t start, size_t end, bool *failed)
{
    const char *folder = arena_substring(arena, path, start);
    const char *part = arena_substring(arena, path + start, end - start);
    const FolderListing *listing = folder && part ? list_folder(arena, listings, folder) : NULL;
    if (!listing) {
        *failed = true;
        return false;
    }
    for (int i = 0; i < listing->count; i++)
        if (may_match(part, listing->names[i]) && strcmp(part, listing->names[i]) != 0)
            return true;
    return false;
}

static bool is_backslash_in_name(char byte)
{
    return byte == '\\' && !path_is_separator(byte);
}

static bool needs_escapes(Arena *arena, FolderListings *listings, const char *path, bool *failed)
{
    if (strpbrk(path, "*?")) /* Ninja misreads these in any spelling */
        return true;
    if (!strchr(path, '['))
        return false;
    if (strstr(path, "[:") || strstr(path, "[=") || strstr(path, "[.")) /* as in [[:digit:]] */
        return true;
    for (size_t start = 0, end = 0; path[end]; start = end + 1) {
        for (end = start; path[end] && !path_is_separator(path[end]); end++)
            if (is_backslash_in_name(path[end])) /* in a pattern, it would be an escape */
                return true;
        if (memchr(path + start, '[', end - start) &&
            matches_neighbour(arena, listings, path, start, end, failed))
            return true;
    }
    return false;
}

/* A set of one, as in rock[[]1], is the only escape that also survives CMake's rewriting. */
const char *escape_wildcards(Arena *arena, FolderListings *listings, const char *path)
{
    bool failed = false;
    if (!needs_escapes(arena, listings, path, &failed))
        return failed ? NULL : path;
    char *pattern = arena_alloc(arena, 3 * strlen(path) + 1, 1), *out = pattern;
    if (!pattern)
        return NULL;
    for (const char *at = path; *at; at++) {
        bool is_wildcard = strchr("*?[", *at) != NULL;
        if (is_wildcard)
            *out++ = '[';
        if (is_backslash_in_name(*at))
            *out++ = '\\';
        *out++ = *at;
        if (is_wildcard)
            *out++ = ']';
    }
    *out = '\0';
    return pattern;
}
