#include "format/icc.h"

#include "base/endian.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { HEADER_BYTES = 128, TAG_ENTRY_BYTES = 12 };

typedef struct {
    const uint8_t *data;
    size_t size;
} Span;

static Span part_of(Span whole, uint64_t offset, uint64_t size)
{
    if (offset > whole.size)
        return (Span){whole.data, 0};
    return (Span){whole.data + offset, size < whole.size - offset ? size : whole.size - offset};
}

static Span find_tag(Span profile, const char *signature)
{
    Span table = part_of(profile, HEADER_BYTES + 4, profile.size);
    size_t count = table.size ? load_be32(profile.data + HEADER_BYTES) : 0;
    for (size_t i = 0; i < count && i < table.size / TAG_ENTRY_BYTES; i++) {
        const uint8_t *entry = table.data + i * TAG_ENTRY_BYTES;
        if (memcmp(entry, signature, 4) == 0)
            return part_of(profile, load_be32(entry + 4), load_be32(entry + 8));
    }
    return (Span){profile.data, 0};
}

/* Version 2 keeps ASCII, and version 4 a list of UTF-16 strings. */
static void read_description(Span profile, char *text, size_t capacity)
{
    Span tag = find_tag(profile, "desc"), letters = {0};
    if (tag.size >= 28 && memcmp(tag.data, "mluc", 4) == 0)
        letters = part_of(tag, load_be32(tag.data + 24), load_be32(tag.data + 20));
    else if (tag.size >= 12)
        letters = part_of(tag, 12, load_be32(tag.data + 8));
    size_t length = 0;
    for (size_t i = 0; i < letters.size && length + 1 < capacity; i++)
        if (letters.data[i] >= ' ' && letters.data[i] <= '~')
            text[length++] = (char)letters.data[i];
    text[length] = '\0';
}

static bool mentions(const char *text, const char *word)
{
    for (; *text; text++)
        if (text_starts_with(text, word))
            return true;
    return false;
}

/* The X of sRGB's red and green primaries under the profile connection space's D50. */
static bool has_srgb_primaries(Span profile)
{
    Span red = find_tag(profile, "rXYZ"), green = find_tag(profile, "gXYZ");
    return red.size >= 12 && green.size >= 12 &&
           fabs(load_be32(red.data + 8) / 65536.0 - 0.4361) < 0.002 &&
           fabs(load_be32(green.data + 8) / 65536.0 - 0.3851) < 0.002;
}

void icc_describe(const uint8_t *profile, size_t size, bool is_float, ImageFacts *facts)
{
    char name[sizeof facts->color_space];
    read_description((Span){profile, size}, name, sizeof name);
    bool is_srgb = mentions(name, "sRGB") || has_srgb_primaries((Span){profile, size});
    bool is_linear = mentions(name, "linear") || mentions(name, "g10");
    if (!is_srgb || (is_linear && !is_float))
        snprintf(facts->color_space, sizeof facts->color_space, "%s", *name ? name : "unnamed");
}
