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
    for (int c = 0; c < 3; c++) {
        int code = (int)(ink >> (16 - 8 * c) & 0xFF);
        pixel[c] = (uint8_t)((pixel[c] * (255 - coverage) + code * coverage + 127) / 255);
    }
}

/* In pixels, and at least one each way so that a hairline never vanishes. */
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

static void draw_fill(Canvas *canvas, Box box, Ink ink)
{
    Bounds bounds = bounds_of(canvas, box);
    for (int y = bounds.top; y < bounds.bottom; y++)
        for (int x = bounds.left; x < bounds.right; x++)
            blend(&canvas->pixels, x, y, ink, 255);
}

/* How much of each pixel within `bounds` a line covers, from 0 to 255. */
typedef struct {
    Bounds bounds;
    uint8_t *coverage;
    float radius;
} Mask;

/* A line with round ends. Overlapping pieces take the larger coverage, so joints do not darken. */
static void cover_piece(Mask *mask, Spot from, Spot to)
{
    float reach = mask->radius + 1, dx = to.x - from.x, dy = to.y - from.y;
    float length2 = dx * dx + dy * dy + 1e-9f;
    Bounds bounds = mask->bounds;
    int left = max_int((int)(fminf(from.x, to.x) - reach), bounds.left);
    int top = max_int((int)(fminf(from.y, to.y) - reach), bounds.top);
    int right = min_int((int)(fmaxf(from.x, to.x) + reach) + 1, bounds.right);
    int bottom = min_int((int)(fmaxf(from.y, to.y) + reach) + 1, bounds.bottom);
    for (int y = top; y < bottom; y++) {
        uint8_t *row =
            mask->coverage + (size_t)(y - bounds.top) * (size_t)(bounds.right - bounds.left);
        for (int x = left; x < right; x++) {
            float px = (float)x + 0.5f - from.x, py = (float)y + 0.5f - from.y;
            float along = saturate((px * dx + py * dy) / length2);
            float off_x = px - along * dx, off_y = py - along * dy;
            float distance = sqrtf(off_x * off_x + off_y * off_y);
            int coverage = (int)(255 * saturate(mask->radius + 0.5f - distance));
            row[x - bounds.left] = (uint8_t)max_int(row[x - bounds.left], coverage);
        }
    }
}

static Spot spot_between(Spot from, Spot to, float share)
{
    return (Spot){from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share};
}

/* `travelled` is the length of the line before this segment, which places the dashes. Returns the
 * length after it. */
static float cover_segment(Mask *mask, Spot from, Spot to, Stroke stroke, float travelled)
{
    float length = hypotf(to.x - from.x, to.y - from.y), period = stroke.dash + stroke.gap;
    if (period == 0 || length == 0) {
        cover_piece(mask, from, to);
        return travelled + length;
    }
    for (int dash = (int)(travelled / period); (float)dash * period < travelled + length; dash++) {
        float begin = ((float)dash * period - travelled) / length;
        float end = begin + stroke.dash / length;
        if (end >= 0)
            cover_piece(mask, spot_between(from, to, saturate(begin)),
                        spot_between(from, to, saturate(end)));
    }
    return travelled + length;
}

typedef struct {
    Canvas *canvas;
    Ink ink;
} Pen;

static void blend_coverage(void *context, int left, int top, int width, int height,
                           const uint8_t *coverage)
{
    const Pen *pen = context;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++, coverage++)
            if (*coverage)
                blend(&pen->canvas->pixels, left + x, top + y, pen->ink, *coverage);
}

static void draw_line(Canvas *canvas, const Spot *spots, int count, Stroke stroke)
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
        canvas_fail_memory(canvas);
        return;
    }
    stroke.dash *= scale;
    stroke.gap *= scale;
    for (int i = 1; i < count; i++)
        travelled =
            cover_segment(&mask, (Spot){spots[i - 1].x * scale, spots[i - 1].y * scale},
                          (Spot){spots[i].x * scale, spots[i].y * scale}, stroke, travelled);
    blend_coverage(&(Pen){canvas, stroke.ink}, bounds.left, bounds.top, width, height,
                   mask.coverage);
    free(mask.coverage);
}

static void draw_text(Canvas *canvas, Spot at, Type type, const char *shown, const char *whole)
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
                        shown, blend_coverage, &(Pen){canvas, type.ink}))
        canvas_fail_memory(canvas);
}

static void draw_picture(Canvas *canvas, Box box, const Image *image)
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

const CanvasBackend PIXEL_BACKEND = {draw_fill, draw_line, draw_text, draw_picture};
