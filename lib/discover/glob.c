/* Both levels, parts and characters, are matched the same way. After a mismatch, only the latest
 * wildcard takes one more item: an earlier one could gain nothing that the latest cannot. */
#include "discover/glob.h"

#include "base/text.h"
#include "base/unicode.h"

#include <string.h>

static bool ends_part(char c)
{
    return c == '\0' || c == '/' || c == '\\';
}

/* The start of the first part at or after `text`, or the text's end. */
static const char *first_part(const char *text)
{
    while (*text && (ends_part(*text) || (text[0] == '.' && ends_part(text[1]))))
        text++;
    return text;
}

static const char *next_part(const char *part)
{
    return first_part(part + strcspn(part, "/\\"));
}

static bool is_any_parts(const char *part)
{
    return part[0] == '*' && part[1] == '*' && ends_part(part[2]);
}

static uint32_t other_case(uint32_t c)
{
    bool is_letter = c < 128 && (is_upper((char)c) || is_lower((char)c));
    return is_letter ? c ^ ('a' - 'A') : c;
}

static bool is_in_range(uint32_t c, uint32_t low, uint32_t high)
{
    return (c >= low && c <= high) || (other_case(c) >= low && other_case(c) <= high);
}

/* Reads the set that starts at "[". Returns what follows its "]", or NULL if there is none. A "]"
 * that comes first is a member. */
static const char *read_set(const char *set, uint32_t c, bool *has)
{
    bool is_negated = set[1] == '!' || set[1] == '^', found = false;
    const char *at = set + 1 + is_negated;
    do {
        if (ends_part(*at))
            return NULL;
        uint32_t low = utf8_next(&at), high = low;
        if (at[0] == '-' && at[1] != ']' && !ends_part(at[1])) {
            at++;
            high = utf8_next(&at);
        }
        found |= is_in_range(c, low, high);
    } while (*at != ']');
    *has = found != is_negated;
    return at + 1;
}

/* Compares one character of the name with one item of the pattern, and moves past both. */
static bool take_character(const char **pattern, const char **name)
{
    if (ends_part(**pattern))
        return false;
    uint32_t c = utf8_next(name);
    if (**pattern == '[') {
        bool has;
        const char *after = read_set(*pattern, c, &has);
        if (!after)
            return false;
        *pattern = after;
        return has;
    }
    uint32_t wanted = utf8_next(pattern);
    return wanted == '?' || is_in_range(c, wanted, wanted);
}

static bool part_matches(const char *pattern, const char *name)
{
    const char *after_star = NULL, *retry = NULL;
    while (!ends_part(*name)) {
        if (*pattern == '*') {
            after_star = ++pattern;
            retry = name;
        } else if (!take_character(&pattern, &name)) {
            if (!after_star)
                return false;
            utf8_next(&retry);
            pattern = after_star;
            name = retry;
        }
    }
    return ends_part(pattern[strspn(pattern, "*")]);
}

static bool match_parts(const char *pattern, const char *path, bool may_stop_early)
{
    const char *after_any = NULL, *retry = NULL;
    pattern = first_part(pattern);
    path = first_part(path);
    while (*path) {
        if (!*pattern && may_stop_early)
            return true;
        if (is_any_parts(pattern)) {
            pattern = after_any = next_part(pattern);
            retry = path;
        } else if (*pattern && part_matches(pattern, path)) {
            pattern = next_part(pattern);
            path = next_part(path);
        } else if (after_any) {
            pattern = after_any;
            path = retry = next_part(retry);
        } else {
            return false;
        }
    }
    while (is_any_parts(pattern))
        pattern = next_part(pattern);
    return !*pattern;
}

bool glob_matches(const char *pattern, const char *path)
{
    return match_parts(pattern, path, false);
}

bool glob_covers(const char *pattern, const char *path)
{
    return match_parts(pattern, path, true);
}

bool glob_check(const char *pattern, Error *error)
{
    if (!*first_part(pattern))
        return FAIL(error, "the pattern '%s' is empty; write ** for everything", pattern);
    for (const char *part = first_part(pattern); *part; part = next_part(part))
        if (part[0] == '.' && part[1] == '.' && ends_part(part[2]))
            return FAIL(error, "the pattern '%s' leads out of the project's folder with ..",
                        pattern);
    for (const char *at = pattern; (at = strchr(at, '['));) {
        bool has;
        at = read_set(at, 0, &has);
        if (!at)
            return FAIL(error, "the pattern '%s' has a [ with no ]; write [[] to match a bracket",
                        pattern);
    }
    return true;
}
