#include "chart/font.h"

#include "base/arena.h"
#include "base/embedded.h"
#include "base/endian.h"
#include "base/file.h"
#include "base/unicode.h"

#include <math.h>
#include <setjmp.h>
#include <stdlib.h>

/* What one glyph has allocated. stb_truetype does not check every allocation, so it is compiled
 * here with an allocator that calls longjmp instead of returning NULL. */
typedef struct {
    Arena arena;
    jmp_buf on_failure;
} GlyphMemory;

static void *glyph_allocate(size_t size, GlyphMemory *memory)
{
    void *data = arena_alloc(&memory->arena, size, 1);
    if (!data)
        longjmp(memory->on_failure, 1);
    return data;
}

#define STB_TRUETYPE_IMPLEMENTATION
#define STBTT_STATIC
#define STBTT_malloc(size, memory) glyph_allocate(size, memory)
#define STBTT_free(data, memory) ((void)(data), (void)(memory))
#define STBTT_assert(condition) ((void)0)
#include <stb_truetype.h>

enum { REGULAR, BOLD, FALLBACK, FACE_COUNT };

struct Fonts {
    stbtt_fontinfo faces[FACE_COUNT];
    Bytes fallback;
};

/* stb_truetype does not check a font's offsets. Checking that each table lies inside the file
 * catches a truncated font, though not every damaged one. */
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

static bool open_faces(Fonts *fonts, const char *fallback_path, Error *error)
{
    enum { LIMIT_MIB = 256 };
    for (int i = REGULAR; i <= BOLD; i++) {
        const EmbeddedFile *file = embedded_file(&EMBEDDED_FONTS, i);
        if (!open_face(&fonts->faces[i], (const uint8_t *)file->contents, file->size))
            return FAIL(error, "the built-in font %s cannot be read; build burnish with another",
                        file->name);
    }
    if (!fallback_path)
        return true;
    if (!file_read(fallback_path, LIMIT_MIB, "a font", &fonts->fallback, error))
        return false;
    if (!open_face(&fonts->faces[FALLBACK], fonts->fallback.data, fonts->fallback.size))
        return FAIL(error, "%s: not a whole TrueType or OpenType font; give a .ttf, .otf or .ttc",
                    fallback_path);
    return true;
}

Fonts *fonts_open(const char *fallback_path, Error *error)
{
    Fonts *fonts = calloc(1, sizeof *fonts);
    if (!fonts) {
        error_set_as(error, ERROR_MEMORY, OUT_OF_MEMORY);
        return NULL;
    }
    if (!open_faces(fonts, fallback_path, error)) {
        fonts_close(fonts);
        return NULL;
    }
    return fonts;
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
    if (!next.index && fonts->fallback.data) {
        next.index = stbtt_FindGlyphIndex(&fonts->faces[FALLBACK], character);
        if (next.index)
            next.face = &fonts->faces[FALLBACK];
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

static bool draw_glyph(const Glyph *glyph, float x, float y, GlyphMemory *memory, GlyphSink *sink,
                       void *context)
{
    if (setjmp(memory->on_failure))
        return false;
    stbtt_fontinfo face = *glyph->face;
    face.userdata = memory;
    float whole = floorf(x);
    int width = 0, height = 0, left = 0, top = 0;
    const uint8_t *coverage =
        stbtt_GetGlyphBitmapSubpixel(&face, glyph->scale, glyph->scale, x - whole, 0, glyph->index,
                                     &width, &height, &left, &top);
    if (coverage)
        sink(context, (int)whole + left, (int)lrintf(y) + top, width, height, coverage);
    return true;
}

bool text_rasterize(const Fonts *fonts, bool bold, float size, float x, float y, const char *utf8,
                    GlyphSink *sink, void *context)
{
    bool ok = true;
    for (Glyph glyph = {0}; ok && *utf8;) {
        next_glyph(fonts, bold, size, &utf8, &glyph);
        GlyphMemory memory = {0};
        ok = draw_glyph(&glyph, x + glyph.x, y, &memory, sink, context);
        arena_free(&memory.arena);
    }
    return ok;
}
