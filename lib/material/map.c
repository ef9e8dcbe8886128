#include "material/map.h"

#include "base/path.h"
#include "base/text.h"
#include "color/srgb.h"

#include <string.h>

static const char CHANNEL_LETTERS[] = "rgba";

bool map_set_channels(Map *map, const char *letters)
{
    size_t count = strlen(letters);
    if (count < 1 || count > 4 || strspn(letters, "rgbaRGBA") != count)
        return false;
    map->count = (int)count;
    for (size_t i = 0; i < count; i++)
        map->channels[i] = (int)(strchr(CHANNEL_LETTERS, to_lower(letters[i])) - CHANNEL_LETTERS);
    return true;
}

static bool parse_numbers(const char *text, Map *map)
{
    for (int count = 0; count < 4; text++) {
        double value;
        text = number_scan(text + strspn(text, " "), &value);
        if (!text || (*text && *text != ',') || value > 1e30 || value < -1e30)
            return false;
        map->constant[count++] = (float)value;
        if (!*text) {
            map->count = count;
            return true;
        }
    }
    return false;
}

bool map_parse(Arena *arena, const char *text, const char *folder, Map *map, Error *error)
{
    *map = (Map){0};
    if (srgb_parse_hex(text, map->constant)) {
        map->count = 3;
        map->from_hex = true;
        return true;
    }
    if (parse_numbers(text, map))
        return true;

    size_t length = strlen(text);
    const char *colon = strrchr(text, ':');
    if (colon && colon > text + 1) { /* the colon of "C:" follows a drive's letter */
        bool looks_like_channels = strlen(colon) <= 6 && !strpbrk(colon, "./\\");
        if (map_set_channels(map, colon + 1))
            length = (size_t)(colon - text);
        else if (looks_like_channels)
            return FAIL(error, "%s: '%s' names no channels; use the letters r, g, b and a", text,
                        colon + 1);
    }
    if (length == 0)
        return FAIL(error, "a map is empty; give a file, FILE:CHANNEL or a constant");
    map->path = path_resolve(arena, folder, arena_substring(arena, text, length));
    return map->path || FAIL_MEMORY(error);
}

const char *map_short_text(Arena *arena, const Map *map)
{
    if (map->path) {
        char letters[6] = "";
        for (int i = 0; i < map->count; i++) {
            letters[0] = ':';
            letters[i + 1] = CHANNEL_LETTERS[map->channels[i]];
        }
        return arena_format(arena, "%s%s", path_name(map->path), letters);
    }
    if (map->from_hex) {
        char hex[8];
        srgb_format_hex(map->constant, hex);
        return arena_string(arena, hex);
    }
    const char *text = "";
    for (int i = 0; text && i < map->count; i++)
        text = arena_format(arena, "%s%s%s", text, i ? "," : "",
                            number_text(map->constant[i], 6).text);
    return text;
}
