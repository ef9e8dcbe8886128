/* Writes SVG. Text stays text, and the font is embedded so that it has the widths that were
 * measured. */
#include "chart/canvas.h"

#include "base/embedded.h"
#include "base/escape.h"
#include "base/text.h"
#include "format/image_file.h"

#include <string.h>

#define LENGTH(value) number_text(value, 6).text

void svg_begin(Canvas *canvas)
{
    Buffer *svg = &canvas->svg;
    float scale = canvas->options.scale;
    buffer_format(
        svg,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
        "width=\"%s\" height=\"%s\" viewBox=\"0 0 %s %s\" font-family=\"'Open Sans', Arial, "
        "sans-serif\" "
        "text-rendering=\"geometricPrecision\">\n<style>\n",
        LENGTH(canvas->width * scale), LENGTH(canvas->height * scale), LENGTH(canvas->width),
        LENGTH(canvas->height));
    for (int i = 0; i < EMBEDDED_FONTS.count; i++) {
        const EmbeddedFile *font = embedded_file(&EMBEDDED_FONTS, i);
        buffer_format(svg,
                      "@font-face { font-family: 'Open Sans'; font-weight: %d; src: "
                      "url(data:font/ttf;base64,",
                      i ? 600 : 400);
        append_base64(svg, font->contents, font->size);
        buffer_add(svg, ") }\n");
    }
    buffer_add(svg, "</style>\n");
}

static void append_box(Buffer *svg, const char *element, Box box)
{
    buffer_format(svg, "<%s x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\"", element, LENGTH(box.x),
                  LENGTH(box.y), LENGTH(box.width), LENGTH(box.height));
}

static void draw_fill(Canvas *canvas, Box box, Ink ink)
{
    append_box(&canvas->svg, "rect", box);
    buffer_format(&canvas->svg, " fill=\"#%06x\" shape-rendering=\"crispEdges\"/>\n", ink);
}

static void draw_line(Canvas *canvas, const Spot *spots, int count, Stroke stroke)
{
    Buffer *svg = &canvas->svg;
    buffer_format(svg,
                  "<polyline fill=\"none\" stroke=\"#%06x\" stroke-width=\"%s\" "
                  "stroke-linecap=\"round\" stroke-linejoin=\"round\"",
                  stroke.ink, LENGTH(stroke.width));
    if (stroke.gap > 0)
        buffer_format(svg, " stroke-dasharray=\"%s %s\"", LENGTH(stroke.dash), LENGTH(stroke.gap));
    buffer_add(svg, " points=\"");
    for (int i = 0; i < count; i++)
        buffer_format(svg, "%s%s,%s", i ? " " : "", number_fixed(spots[i].x, 2).text,
                      number_fixed(spots[i].y, 2).text);
    buffer_add(svg, "\"/>\n");
}

static void draw_text(Canvas *canvas, Spot at, Type type, const char *shown, const char *whole)
{
    static const char *const anchors[] = {"start", "middle", "end"};
    Buffer *svg = &canvas->svg;
    buffer_format(svg,
                  "<text x=\"%s\" y=\"%s\" font-size=\"%s\" font-weight=\"%d\" fill=\"#%06x\" "
                  "text-anchor=\"%s\"",
                  LENGTH(at.x), LENGTH(at.y), LENGTH(type.size), type.bold ? 600 : 400, type.ink,
                  anchors[type.align]);
    /* A letter that our fonts lack was measured as a narrow box, and the viewer will draw it wider.
     * If the text might then overflow, have the viewer fit it to its room. */
    if (type.widest > 0 && !fonts_can_draw(canvas->fonts, shown) &&
        text_width(canvas->fonts, type.bold, type.size, shown) > 0.58f * type.widest)
        buffer_format(svg, " textLength=\"%s\" lengthAdjust=\"spacingAndGlyphs\"",
                      LENGTH(type.widest));
    buffer_add(svg, ">");
    append_markup_text(svg, shown);
    if (strcmp(shown, whole) != 0) {
        buffer_add(svg, "<title>");
        append_markup_text(svg, whole);
        buffer_add(svg, "</title>");
    }
    buffer_add(svg, "</text>\n");
}

static void draw_picture(Canvas *canvas, Box box, const Image *image)
{
    Buffer png = {0}, *svg = &canvas->svg;
    canvas->failed |= !image_encode(".png", image, &png, &canvas->failure);
    append_box(svg, "image", box);
    if ((float)image->width <= box.width)
        buffer_add(svg, " image-rendering=\"optimizeSpeed\" style=\"image-rendering:pixelated\"");
    buffer_add(svg, " preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,");
    append_base64(svg, png.data, png.size);
    buffer_add(svg, "\"/>\n");
    svg->failed |= png.failed;
    buffer_free(&png);
}

const CanvasBackend SVG_BACKEND = {draw_fill, draw_line, draw_text, draw_picture};
