#include "chart/canvas.h"

#include "base/path.h"
#include "base/text.h"
#include "base/unicode.h"
#include "color/srgb.h"
#include "format/image_file.h"

#include <math.h>
#include <string.h>

Ink ink_of_linear(const float linear[3])
{
    return (Ink)(linear_to_srgb8(linear[0]) << 16 | linear_to_srgb8(linear[1]) << 8 |
                 linear_to_srgb8(linear[2]));
}

bool canvas_begin(Canvas *canvas, const CanvasOptions *options, float width, float height,
                  Ink ground, Error *error)
{
    bool is_svg = text_equal(path_extension(options->path), ".svg");
    *canvas = (Canvas){.options = *options,
                       .backend = is_svg ? &SVG_BACKEND : &PIXEL_BACKEND,
                       .width = width,
                       .height = height};
    SampleType type;
    if (!is_svg &&
        (!image_output_type(options->path, SAMPLE_U8, &type, error) || type != SAMPLE_U8))
        return FAIL(error, "%s: the extension picks the kind of file; end the name in .png or .svg",
                    options->path);
    if (!is_svg && !image_create(&canvas->pixels, lrintf(width * options->scale),
                                 lrintf(height * options->scale), 3, SAMPLE_U8, error))
        return FAIL_AT(error, "%s", options->path);
    if (!(canvas->fonts = fonts_open(options->fallback_font, error)))
        return false;
    if (is_svg)
        svg_begin(canvas);
    canvas_fill(canvas, (Box){0, 0, width, height}, ground);
    return true;
}

bool canvas_stage(Canvas *canvas, Outputs *outputs, Error *error)
{
    if (canvas->failed) {
        *error = canvas->failure;
        return false;
    }
    if (canvas->backend == &PIXEL_BACKEND)
        return image_stage(outputs, canvas->options.path, &canvas->pixels, error);
    buffer_add(&canvas->svg, "</svg>\n");
    return outputs_stage_buffer(outputs, canvas->options.path, &canvas->svg, error);
}

void canvas_free(Canvas *canvas)
{
    fonts_close(canvas->fonts);
    image_free(&canvas->pixels);
    buffer_free(&canvas->svg);
}

void canvas_fill(Canvas *canvas, Box box, Ink ink)
{
    canvas->backend->fill(canvas, box, ink);
}

void canvas_line(Canvas *canvas, const Spot *spots, int count, Stroke stroke)
{
    canvas->backend->line(canvas, spots, count, stroke);
}

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* Names in a library tend to differ at their ends, so the middle goes. `text` is valid UTF-8. */
static const char *shortened(Arena *arena, const Fonts *fonts, Type type, const char *text)
{
    enum { MOST_BYTES_AN_END = 300 };
    const char *shown = text;
    int length = (int)strlen(text), head = min_int(length / 2, MOST_BYTES_AN_END),
        tail = length - head;
    while (shown && type.widest > 0 && head + length - tail > 0 &&
           text_width(fonts, type.bold, type.size, shown) > type.widest) {
        if (head > length - tail + 2 || tail == length)
            head--;
        else
            tail++;
        while (head > 0 && continues_character(text[head]))
            head--;
        while (continues_character(text[tail]))
            tail++;
        shown = arena_format(arena, "%.*s\u2026%s", head, text, text + tail);
    }
    return shown;
}

float canvas_text(Canvas *canvas, Spot at, Type type, const char *format, ...)
{
    Arena arena = {0};
    Buffer whole = {0};
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(&arena, format, arguments);
    va_end(arguments);
    utf8_append_valid(&whole, text ? text : "");
    const char *shown =
        text && !whole.failed ? shortened(&arena, canvas->fonts, type, buffer_text(&whole)) : NULL;
    float width = shown ? text_width(canvas->fonts, type.bold, type.size, shown) : 0;
    if (shown)
        canvas->backend->text(canvas, at, type, shown, buffer_text(&whole));
    else
        canvas->failed = !FAIL_MEMORY(&canvas->failure);
    buffer_free(&whole);
    arena_free(&arena);
    return width;
}

int canvas_picture_size(const Canvas *canvas, float length)
{
    float density =
        canvas->backend == &SVG_BACKEND ? 2 : 1; /* it will be zoomed, or on a dense screen */
    return max_int(1, (int)lrintf(length * canvas->options.scale * density));
}

void canvas_picture(Canvas *canvas, Box box, const Image *picture)
{
    canvas->backend->picture(canvas, box, picture);
}
