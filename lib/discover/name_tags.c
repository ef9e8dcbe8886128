#include "discover/name_tags.h"

#include "base/text.h"
#include "discover/name_words.h"

#include <stdlib.h>
#include <string.h>

Trimmed untrimmed(const Conventions *conventions, const char *name)
{
    return (Trimmed){conventions, name, .end = word_end_before(name, strlen(name))};
}

static int number_in(const char *name, size_t start)
{
    long number = strtol(name + start + strcspn(name + start, "0123456789"), NULL, 10);
    return number < 100000 ? (int)number : 100000;
}

static bool ends_in_role(const Trimmed *name)
{
    size_t start;
    return words_ending_at(name->conventions, name->name, name->end, WORD_ROLE, &start) != NULL;
}

bool trim_tag(Trimmed *name)
{
    size_t start;
    const Convention *tag =
        words_ending_at(name->conventions, name->name, name->end, WORD_TAG, &start);
    if (!tag || word_end_before(name->name, start) == 0)
        return false;
    if (tag->options & WORD_RESOLUTION) {
        bool in_thousands = to_lower(name->name[name->end - 1]) == 'k';
        name->tags.resolution = number_in(name->name, start) * (in_thousands ? 1024 : 1);
    }
    if (tag->options & WORD_LOD)
        name->tags.lod = 1 + number_in(name->name, start);
    if (tag->options & WORD_NUMBERED)
        name->variant = (NamePart){start, name->end};
    if (tag->green)
        name->tags.green = tag->green;
    name->tags.count++;
    name->end = word_end_before(name->name, start);
    return true;
}

void trim_tags_to_role(Trimmed *name)
{
    while (!ends_in_role(name))
        if (!trim_tag(name))
            return;
}

NameReading reading_at(const Trimmed *name, const Convention *convention, size_t start)
{
    return (NameReading){.convention = *convention,
                         .stem_length = word_end_before(name->name, start),
                         .role = {start, name->end},
                         .variant = name->variant,
                         .tags = name->tags};
}
