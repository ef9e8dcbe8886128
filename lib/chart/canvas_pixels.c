/* Draws into 8-bit pixels. It blends their sRGB values, as browsers do, so that type has the same
 * weight here as in the SVG. */
#include "chart/canvas.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    int left, top, right, bottom;
} Bounds;

static void blend(Image *pixels, int x, int y, Ink ink, int coverage)
{
    if (x < 0 || y < 0 || x >= pixels->width || y >= pixels->height)
        return;
    uint8_t *pixel = (uint8_t *)image_row(pixels, y) + 3 * x;
    for (int c = 0; c < 3; c++)
        pixel[c] = (uint8_t)((pixel[c] * (255 - coverage) +
                              (int)(ink >> (16 - 8 * c) & 0xFF) * coverage + 127) /
                             255);
}

static Bounds bounds_of(const Canvas *canvas, Box box)
{
    float scale = canvas->options.scale;
    Bounds bounds = {(int)lrintf(box.x * scale), (int)lrintf(box.y * scale),
                     (int)lrintf((box.x + box.width) * scale),
                     (int)lrintf((box.y + box.height) * scale)};
    bounds.right = max_int(bounds.right, bounds.left + 1);
    bounds.bottom = max_int(bounds.bottom, bounds.top + 1);
    return bounds;
}

static void fill(Canvas *canvas, Box box, Ink ink)
{
    Bounds bounds = bounds_of(canvas, box);
    for (int y = bounds.top; y < bounds.bottom; y++)
        for (int x = bounds.left; x < bounds.right; x++)
            blend(&canvas->pixels, x, y, ink, 255);
}

typedef struct {
    Bounds bounds;
    uint8_t *coverage;
    float radius;
} Mask;

/* A line with round ends. Overlapping pieces take the larger coverage, so joints do not darken. */
static void cover_piece(Mask *mask, Spot from, Spot to)
{
    float reach = mask->radius + 1, dx = to.x - from.x, dy = to.y - from.y,
          length2 = dx * dx + dy * dy + 1e-9f;
    Bounds bounds = mask->bounds;
    for (int y = max_int((int)(fminf(from.y, to.y) - reach), bounds.top);
         y < min_int((int)(fmaxf(from.y, to.y) + reach) + 1, bounds.bottom); y++) {
        for (int x = max_int((int)(fminf(from.x, to.x) - reach), bounds.left);
             x < min_int((int)(fmaxf(from.x, to.x) + reach) + 1, bounds.right); x++) {
            float px = (float)x + 0.5f - from.x, py = (float)y + 0.5f - from.y,
                  along = saturate((px * dx + py * dy) / length2);
            float distance = sqrtf((px - along * dx) * (px - along * dx) +
                                   (py - along * dy) * (py - along * dy));
            uint8_t *covered =
                &mask->coverage[(size_t)(y - bounds.top) * (size_t)(bounds.right - bounds.left) +
                                (size_t)(x - bounds.left)];
            *covered =
                (uint8_t)max_int(*covered, (int)(255 * saturate(mask->radius + 0.5f - distance)));
        }
    }
}

/* `travelled` is the length of the line before this segment, which places the dashes. */
static float cover_segment(Mask *mask, Spot from, Spot to, Stroke stroke, float travelled)
{
    float length = hypotf(to.x - from.x, to.y - from.y), period = stroke.dash + stroke.gap;
    if (period == 0 || length == 0)
        cover_piece(mask, from, to);
    for (int i = period > 0 ? (int)(travelled / period) : 0;
         period > 0 && (float)i * period < travelled + length; i++) {
        float begin = ((float)i * period - travelled) / length, end = begin + stroke.dash / length;
        if (end < 0)
            continue;
        begin = saturate(begin);
        end = saturate(end);
        cover_piece(mask,
                    (Spot){from.x + (to.x - from.x) * begin, from.y + (to.y - from.y) * begin},
                    (Spot){from.x + (to.x - from.x) * end, from.y + (to.y - from.y) * end});
    }
    return travelled + length;
}

typedef struct {
    Canvas *canvas;
    Ink ink;
} Pen;

static void stamp(void *context, int left, int top, int width, int height, const uint8_t *coverage)
{
    const Pen *pen = context;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++, coverage++)
            if (*coverage)
                blend(&pen->canvas->pixels, left + x, top + y, pen->ink, *coverage);
}

static void line(Canvas *canvas, const Spot *spots, int count, Stroke stroke)
{
    float scale = canvas->options.scale, margin = stroke.width + 1 / scale, travelled = 0;
    Spot least = spots[0], most = spots[0];
    for (int i = 1; i < count; i++) {
        least = (Spot){fminf(least.x, spots[i].x), fminf(least.y, spots[i].y)};
        most = (Spot){fmaxf(most.x, spots[i].x), fmaxf(most.y, spots[i].y)};
    }
    Bounds bounds =
        bounds_of(canvas, (Box){least.x - margin, least.y - margin, most.x - least.x + 2 * margin,
                                most.y - least.y + 2 * margin});
    int width = bounds.right - bounds.left, height = bounds.bottom - bounds.top;
    Mask mask = {bounds, calloc((size_t)width, (size_t)height), stroke.width * scale / 2};
    if (!mask.coverage) {
        canvas->failed = !FAIL_MEMORY(&canvas->failure);
        return;
    }
    stroke.dash *= scale;
    stroke.gap *= scale;
    for (int i = 1; i < count; i++)
        travelled =
            cover_segment(&mask, (Spot){spots[i - 1].x * scale, spots[i - 1].y * scale},
                          (Spot){spots[i].x * scale, spots[i].y * scale}, stroke, travelled);
    stamp(&(Pen){canvas, stroke.ink}, bounds.left, bounds.top, width, height, mask.coverage);
    free(mask.coverage);
}

static void text(Canvas *canvas, Spot at, Type type, const char *shown, const char *whole)
{
    float scale = canvas->options.scale;
    float left =
        at.x - 0.5f * (float)type.align * text_width(canvas->fonts, type.bold, type.size, shown);
    if (!fonts_can_draw(canvas->fonts, shown))
        notes_add(canvas->options.notes, NOTE_WARNING, "glyphs-missing",
                  "some letters of '%s' are drawn as boxes; give a font that has them with --font, "
                  "or write SVG",
                  whole);
    if (!text_rasterize(canvas->fonts, type.bold, type.size * scale, left * scale, at.y * scale,
                        shown, stamp, &(Pen){canvas, type.ink}))
        canvas->failed = !FAIL_MEMORY(&canvas->failure);
}

static void picture(Canvas *canvas, Box box, const Image *image)
{
    Bounds bounds = bounds_of(canvas, box);
    int width = (int)lrintf(box.width * canvas->options.scale),
        height = (int)lrintf(box.height * canvas->options.scale);
    for (int y = 0; y < height; y++) {
        const uint8_t *row = image_row(image, y * image->height / height);
        for (int x = 0; x < width; x++) {
            const uint8_t *texel = row + 4 * (x * image->width / width);
            blend(&canvas->pixels, bounds.left + x, bounds.top + y,
                  (Ink)(texel[RED] << 16 | texel[GREEN] << 8 | texel[BLUE]), texel[ALPHA]);
        }
    }
}

const CanvasBackend PIXEL_BACKEND = {fill, line, text, picture};
