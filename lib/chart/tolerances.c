#include "chart/tolerances.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

/* The shape is drawn once at this size, about a texel to a pixel, and close-ups are cut from that.
 */
enum { DRAWN_SIZE = 768, CLOSE_UP = 68, GAP = 12, HEADING = 28, LINE = 18 };

typedef struct {
    int x, y;
} Corner;

/* Of red, green and blue. */
static double squared_difference(const Image *a, const Image *b, Corner corner)
{
    double sum = 0;
    for (int y = corner.y; y < corner.y + CLOSE_UP; y++) {
        const uint8_t *first = image_row(a, y), *second = image_row(b, y);
        for (int i = 4 * corner.x; i < 4 * (corner.x + CLOSE_UP); i++)
            sum += i % 4 == ALPHA ? 0 : (first[i] - second[i]) * (first[i] - second[i]);
    }
    return sum;
}

/* Shows the artist the worst, within the middle of the picture where the shape faces the camera. */
static Corner most_changed_place(const Image *source, const Image *changed)
{
    enum { MARGIN_PIXELS = DRAWN_SIZE / 6, STEP = CLOSE_UP / 4 };
    Corner worst = {(DRAWN_SIZE - CLOSE_UP) / 2, (DRAWN_SIZE - CLOSE_UP) / 2};
    double most = 0;
    for (int y = MARGIN_PIXELS; y + CLOSE_UP <= DRAWN_SIZE - MARGIN_PIXELS; y += STEP) {
        for (int x = MARGIN_PIXELS; x + CLOSE_UP <= DRAWN_SIZE - MARGIN_PIXELS; x += STEP) {
            double difference = squared_difference(source, changed, (Corner){x, y});
            if (difference > most) {
                most = difference;
                worst = (Corner){x, y};
            }
        }
    }
    return worst;
}

static void draw_close_up(Page *page, Box box, const Image *drawn, Corner corner)
{
    Image cut = {0};
    bool made = image_create(&cut, CLOSE_UP, CLOSE_UP, 4, SAMPLE_U8, &page->canvas.failure);
    for (int y = 0; made && y < CLOSE_UP; y++)
        memcpy(image_row(&cut, y),
               (const uint8_t *)image_row(drawn, corner.y + y) + 4 * (size_t)corner.x,
               image_row_size(&cut));
    page_take_picture(page, box, made, &cut);
}

static void draw_figures(Canvas *canvas, Box box, const ToleranceColumn *column, size_t largest)
{
    float y = box.y + 20;
    canvas_text(canvas, (Spot){box.x, y}, TYPE(14, DARK, .bold = true), "%s packed",
                bytes_text(column->packed).text);
    canvas_fill(canvas, (Box){box.x, y + 8, box.width, 8}, PANEL);
    canvas_fill(
        canvas,
        (Box){box.x, y + 8, fmaxf(box.width * (float)column->packed / (float)largest, 1), 8},
        MUTED);
    y += 2 * LINE;
    canvas_text(canvas, (Spot){box.x, y}, TYPE(12, DARK, .widest = box.width), "%s in video memory",
                bytes_text(column->memory).text);
    y += LINE;
    canvas_text(canvas, (Spot){box.x, y}, TYPE(12, DARK, .widest = box.width), "shading error %s",
                number_fixed(column->error, 1).text);
    for (int t = 0; t < column->texture_count; t++)
        canvas_text(canvas, (Spot){box.x, y + LINE * (float)(t + 1)},
                    TYPE(12, MUTED, .widest = box.width), "%s", column->textures[t]);
}

static bool draw_large(const Page *page, Scene scene, const Look *look, Image *drawn, Error *error)
{
    scene.look = look;
    Image light = {0};
    Framing framing = {
        .size = DRAWN_SIZE, .samples = 1, .tone_map_samples = true, .top_level = true};
    bool ok = scene_render(page->options->runtime, &scene, framing, &light, error) &&
              picture_for_display(&light, false, drawn, error);
    image_free(&light);
    return ok;
}

static float column_width(int count)
{
    return floorf((CONTENT_WIDTH + GAP) / (float)count - GAP);
}

static void draw_column(Page *page, Scene scene, const ToleranceColumn *columns, int index,
                        int count, const Image *drawn, Corner corner)
{
    float side = column_width(count), left = MARGIN + (side + GAP) * (float)index;
    Box whole = {left, CONTENT_TOP + HEADING, side, side}, close = whole, figures = whole;
    close.y += side + GAP;
    figures.y = close.y + side;
    canvas_text(&page->canvas, (Spot){left, CONTENT_TOP + 16},
                TYPE(15, DARK, .bold = true, .widest = side), "%s", columns[index].heading);
    canvas_fill(&page->canvas, whole, GREY_INK(0x2E));
    canvas_fill(&page->canvas, close, GREY_INK(0x2E));
    scene.look = columns[index].look;
    page_scene(page, whole, &scene, 2);
    draw_close_up(page, close, drawn, corner);

    size_t largest = 1;
    for (int i = 0; i < count; i++)
        largest = columns[i].packed > largest ? columns[i].packed : largest;
    if (columns[index].memory > 0)
        draw_figures(&page->canvas, figures, &columns[index], largest);
}

bool chart_tolerances(const PageOptions *options, const Scene *scene, const char *name,
                      const ToleranceColumn *columns, int count, Outputs *outputs, Error *error)
{
    Arena arena = {0};
    Page page = {0};
    Image drawn[MOST_TOLERANCE_COLUMNS] = {{0}};
    const char *title = arena_format(&arena, "%s, at each tolerance", name);
    float height = HEADING + 2 * column_width(count) + GAP + 2 +
                   LINE * (float)(4 + columns[count - 1].texture_count);
    bool ok = title ? page_begin(&page, options, height, title,
                                 "The lower row is enlarged, at the place where the last column "
                                 "differs most from the source.",
                                 "The tolerance and the shading error are in 8-bit display codes. "
                                 "Packed sizes are after zstd.",
                                 error)
                    : FAIL_MEMORY(error);
    for (int i = 0; ok && i < count; i++)
        ok = draw_large(&page, *scene, columns[i].look, &drawn[i], error);
    Corner corner = ok ? most_changed_place(&drawn[0], &drawn[count - 1]) : (Corner){0};
    for (int i = 0; ok && i < count; i++)
        draw_column(&page, *scene, columns, i, count, &drawn[i], corner);
    ok = ok && canvas_stage(&page.canvas, outputs, error);
    for (int i = 0; i < count; i++)
        image_free(&drawn[i]);
    canvas_free(&page.canvas);
    arena_free(&arena);
    return ok;
}
