#include "base/path.h"

#include "base/text.h"

#include <string.h>

bool path_is_separator(char c)
{
#ifdef _WIN32
    return c == '/' || c == '\\';
#else
    return c == '/';
#endif
}

static bool is_absolute(const char *path)
{
    bool has_drive = is_lower(to_lower(path[0])) && path[1] == ':';
    return path_is_separator(path[0]) || (has_drive && (path[2] == '/' || path[2] == '\\'));
}

const char *path_name(const char *path)
{
    const char *name = path;
    for (; *path; path++)
        if (path_is_separator(*path))
            name = path + 1;
    return name;
}

const char *path_extension(const char *path)
{
    const char *dot = strrchr(path_name(path), '.');
    return dot ? dot : path + strlen(path);
}

const char *path_folder(Arena *arena, const char *path)
{
    if (!path)
        return NULL;
    size_t length = (size_t)(path_name(path) - path);
    while (length > 1 && path_is_separator(path[length - 1]))
        length--;
    return arena_substring(arena, path, length);
}

const char *path_stem(Arena *arena, const char *path)
{
    return path ? arena_substring(arena, path_name(path),
                                  (size_t)(path_extension(path) - path_name(path)))
                : NULL;
}

const char *path_join(Arena *arena, const char *folder, const char *name)
{
    if (!folder || !name)
        return NULL;
    if (!*folder)
        return arena_string(arena, name);
    bool separated = !*name || path_is_separator(folder[strlen(folder) - 1]);
    return arena_format(arena, "%s%s%s", folder, separated ? "" : "/", name);
}

const char *path_resolve(Arena *arena, const char *folder, const char *written)
{
    return path_join(arena, written && is_absolute(written) ? "" : folder, written);
}

const char *path_with_suffix(Arena *arena, const char *path, const char *suffix)
{
    if (!path || !suffix)
        return NULL;
    const char *extension = path_extension(path);
    return arena_format(arena, "%.*s%s%s", (int)(extension - path), path, suffix, extension);
}

bool path_is_plain_name(const char *name)
{
    for (const char *at = name; *at; at++)
        if (*at == '/' || *at == '\\' || *at == ':' || (unsigned char)*at < ' ')
            return false;
    return *name && strcmp(name, ".") != 0 && strcmp(name, "..") != 0;
}
