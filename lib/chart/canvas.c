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

static bool create_pixels(Canvas *canvas, Error *error)
{
    const char *path = canvas->options.path;
    float scale = canvas->options.scale;
    SampleType type;
    if (!image_output_type(path, SAMPLE_U8, &type, error) || type != SAMPLE_U8)
        return FAIL(error, "%s: the extension picks the kind of file; end the name in .png or .svg",
                    path);
    if (!image_create(&canvas->pixels, lrintf(canvas->width * scale),
                      lrintf(canvas->height * scale), 3, SAMPLE_U8, error))
        return FAIL_AT(error, "%s", path);
    return true;
}

bool canvas_begin(Canvas *canvas, const CanvasOptions *options, float width, float height,
                  Ink ground, Error *error)
{
    bool is_svg = text_equal(path_extension(options->path), ".svg");
    *canvas = (Canvas){.options = *options,
                       .backend = is_svg ? &SVG_BACKEND : &PIXEL_BACKEND,
                       .width = width,
                       .height = height};
    if (!is_svg && !create_pixels(canvas, error))
        return false;
    canvas->fonts = fonts_open(options->fallback_font, error);
    if (!canvas->fonts)
        return false;
    if (is_svg)
        svg_begin(canvas);
    canvas_fill(canvas, (Box){0, 0, width, height}, ground);
    return true;
}

void canvas_fail_memory(Canvas *canvas)
{
    canvas->failed = true;
    error_set_as(&canvas->failure, ERROR_MEMORY, OUT_OF_MEMORY);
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

/* Cuts from the middle until the text fits, because names in a library tend to differ at their
 * ends. `text` must be valid UTF-8. NULL if memory runs out. */
static const char *shortened_to_fit(Arena *arena, const Fonts *fonts, Type type, const char *text)
{
    enum { MOST_HEAD_BYTES = 300 };
    if (type.widest <= 0)
        return text;
    const char *shown = text;
    int length = (int)strlen(text);
    int head_end = min_int(length / 2, MOST_HEAD_BYTES), tail_start = length - head_end;
    while (shown && text_width(fonts, type.bold, type.size, shown) > type.widest) {
        int tail_length = length - tail_start;
        if (head_end + tail_length == 0)
            break;
        if (head_end > tail_length + 2 || tail_length == 0)
            head_end--;
        else
            tail_start++;
        while (head_end > 0 && continues_character(text[head_end]))
            head_end--;
        while (continues_character(text[tail_start]))
            tail_start++;
        shown = arena_format(arena, "%.*s\u2026%s", head_end, text, text + tail_start);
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
    const char *shown = NULL;
    if (text && !whole.failed)
        shown = shortened_to_fit(&arena, canvas->fonts, type, buffer_text(&whole));
    float width = 0;
    if (shown) {
        width = text_width(canvas->fonts, type.bold, type.size, shown);
        canvas->backend->text(canvas, at, type, shown, buffer_text(&whole));
    } else {
        canvas_fail_memory(canvas);
    }
    buffer_free(&whole);
    arena_free(&arena);
    return width;
}

int canvas_picture_size(const Canvas *canvas, float length)
{
    /* An SVG is likely to be zoomed, or shown on a dense screen. */
    float density = canvas->backend == &SVG_BACKEND ? 2 : 1;
    return max_int(1, (int)lrintf(length * canvas->options.scale * density));
}

void canvas_picture(Canvas *canvas, Box box, const Image *picture)
{
    canvas->backend->picture(canvas, box, picture);
}
