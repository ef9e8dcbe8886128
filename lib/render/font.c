#include "render/font.h"

#include "base/embedded.h"
#include "base/endian.h"
#include "base/file.h"
#include "base/unicode.h"

#include <errno.h>
#include <math.h>
#include <stb_truetype.h>
#include <stdlib.h>

enum { REGULAR, BOLD, FALLBACK, FACE_COUNT };

struct Fonts {
    stbtt_fontinfo faces[FACE_COUNT];
    Bytes fallback;
};

/* stb_truetype trusts a font's offsets, so at least a truncated file is caught here. */
static bool open_face(stbtt_fontinfo *face, const uint8_t *data, size_t size)
{
    enum { HEADER_BYTES = 12, ENTRY_BYTES = 16 };
    int start = size >= 2 * HEADER_BYTES ? stbtt_GetFontOffsetForIndex(data, 0) : -1;
    if (start < 0 || (size_t)start + HEADER_BYTES > size)
        return false;
    size_t tables = load_be16(data + start + 4), at = (size_t)start + HEADER_BYTES;
    for (size_t i = 0; i < tables; i++, at += ENTRY_BYTES)
        if (at + ENTRY_BYTES > size ||
            (uint64_t)load_be32(data + at + 8) + load_be32(data + at + 12) > size)
            return false;
    return stbtt_InitFont(face, data, start);
}

Fonts *fonts_open(const char *fallback_path, Error *error)
{
    Fonts *fonts = calloc(1, sizeof *fonts);
    bool ok = fonts || FAIL_MEMORY(error);
    for (int i = REGULAR; ok && i <= BOLD; i++) {
        const EmbeddedFile *file = embedded_file(&EMBEDDED_FONTS, i);
        ok = open_face(&fonts->faces[i], (const uint8_t *)file->contents, file->size) ||
             FAIL(error, "the built-in font %s cannot be read; build burnish with another",
                  file->name);
    }
    ok =
        ok && (!fallback_path ||
               (file_read(fallback_path, 256, "a font", &fonts->fallback, error) &&
                (open_face(&fonts->faces[FALLBACK], fonts->fallback.data, fonts->fallback.size) ||
                 FAIL(error, "%s: not a whole TrueType or OpenType font; give a .ttf, .otf or .ttc",
                      fallback_path))));
    if (!ok)
        fonts_close(fonts);
    return ok ? fonts : NULL;
}

void fonts_close(Fonts *fonts)
{
    if (fonts)
        free(fonts->fallback.data);
    free(fonts);
}

typedef struct {
    const stbtt_fontinfo *face;
    int index; /* 0 for the box that stands for a missing one */
    float scale;
    float x, end; /* from the text's start */
} Glyph;

/* Places the next letter after `glyph`, which starts as {0}. */
static void next_glyph(const Fonts *fonts, bool bold, float size, const char **text, Glyph *glyph)
{
    int character = (int)utf8_next(text), advance;
    Glyph next = {.face = &fonts->faces[bold ? BOLD : REGULAR], .x = glyph->end};
    next.index = stbtt_FindGlyphIndex(next.face, character);
    if (!next.index && fonts->fallback.data &&
        stbtt_FindGlyphIndex(&fonts->faces[FALLBACK], character)) {
        next.face = &fonts->faces[FALLBACK];
        next.index = stbtt_FindGlyphIndex(next.face, character);
    }
    next.scale = stbtt_ScaleForMappingEmToPixels(next.face, size);
    if (next.face == glyph->face)
        next.x +=
            next.scale * (float)stbtt_GetGlyphKernAdvance(next.face, glyph->index, next.index);
    stbtt_GetGlyphHMetrics(next.face, next.index, &advance, NULL);
    next.end = next.x + next.scale * (float)advance;
    *glyph = next;
}

float text_width(const Fonts *fonts, bool bold, float size, const char *utf8)
{
    Glyph glyph = {0};
    while (*utf8)
        next_glyph(fonts, bold, size, &utf8, &glyph);
    return glyph.end;
}

bool fonts_can_draw(const Fonts *fonts, const char *utf8)
{
    Glyph glyph = {.index = 1};
    while (*utf8 && glyph.index)
        next_glyph(fonts, false, 1, &utf8, &glyph);
    return glyph.index;
}

bool text_rasterize(const Fonts *fonts, bool bold, float size, float x, float y, const char *utf8,
                    GlyphSink *sink, void *context)
{
    for (Glyph glyph = {0}; *utf8;) {
        next_glyph(fonts, bold, size, &utf8, &glyph);
        float whole = floorf(x + glyph.x);
        int width = 0, height = 0, left, top;
        errno = 0; /* stb_truetype leaves a glyph blank when memory runs out */
        uint8_t *coverage =
            stbtt_GetGlyphBitmapSubpixel(glyph.face, glyph.scale, glyph.scale, x + glyph.x - whole,
                                         0, glyph.index, &width, &height, &left, &top);
        bool drawn = errno != ENOMEM;
        if (coverage && drawn)
            sink(context, (int)whole + left, (int)lrintf(y) + top, width, height, coverage);
        stbtt_FreeBitmap(coverage, NULL);
        if (!drawn)
            return false;
    }
    return true;
}
