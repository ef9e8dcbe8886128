#include "discover/name_words.h"

#include "base/text.h"

#include <string.h>

size_t word_end_before(const char *name, size_t at)
{
    while (at > 0 && is_name_separator(name[at - 1]))
        at--;
    return at;
}

static bool starts_word(const char *name, size_t at)
{
    char before = name[at - 1], here = name[at];
    if (is_name_separator(before) || is_digit(before) != is_digit(here))
        return true;
    /* The M of both "NormalMap" and "AOMap". */
    return is_upper(here) && (!is_upper(before) || is_lower(name[at + 1]));
}

size_t word_start(const char *name, size_t end)
{
    size_t start = end - 1;
    while (start > 0 && !starts_word(name, start))
        start--;
    return start;
}

/* "01_4K" is no tag, although "014K" would be. */
static bool parts_two_numbers(const char *name, size_t end, size_t next_start)
{
    return is_digit(name[end - 1]) && is_digit(name[next_start]);
}

const Convention *words_ending_at(const Conventions *conventions, const char *name, size_t end,
                                  WordKind kind, size_t *start)
{
    const Convention *longest = NULL;
    size_t at = end;
    for (int words = 0; words < MOST_WORDS_JOINED; words++) {
        size_t word_end = word_end_before(name, at);
        if (word_end == 0 || (words > 0 && parts_two_numbers(name, word_end, at)))
            break;
        at = word_start(name, word_end);
        const Convention *found = conventions_find(conventions, name + at, end - at);
        if (found && found->kind == kind) {
            longest = found;
            *start = at;
        }
    }
    return longest;
}

bool words_include(const Conventions *conventions, const char *name, size_t from, WordKind kind)
{
    size_t end = word_end_before(name, strlen(name)), start;
    for (; end > from; end = word_end_before(name, word_start(name, end)))
        if (words_ending_at(conventions, name, end, kind, &start) && start >= from)
            return true;
    return false;
}
