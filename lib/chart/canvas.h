/* A page that is drawn once and saved as pixels or as SVG. Lengths are in pixels at scale 1, from
 * the top left. Drawing returns no status: the canvas remembers a failure, and canvas_stage
 * reports it. */
#ifndef BURNISH_CHART_CANVAS_H
#define BURNISH_CHART_CANVAS_H

#include "base/notes.h"
#include "base/outputs.h"
#include "chart/font.h"
#include "image/image.h"

/* sRGB, as 0xRRGGBB. */
typedef uint32_t Ink;

#define GREY_INK(code) ((Ink)(code)*0x010101u)

Ink ink_of_linear(const float linear[3]);

typedef struct {
    float x, y;
} Spot;

typedef struct {
    float x, y, width, height;
} Box;

typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Align;

/* How text is drawn. */
typedef struct {
    float size;
    Ink ink;
    bool bold;
    Align align;
    float widest; /* if not 0, wider text has its middle replaced by an ellipsis */
} Type;

typedef struct {
    float width;
    Ink ink;
    float dash, gap; /* both 0 for a solid line */
} Stroke;

typedef struct {
    const char *path; /* its extension picks the kind */
    float scale;
    const char *fallback_font;
    Notes *notes;
} CanvasOptions;

typedef struct {
    CanvasOptions options;
    const struct CanvasBackend *backend;
    Fonts *fonts;
    float width, height;
    Image pixels;
    Buffer svg;
    bool failed;
    Error failure;
} Canvas;

/* Free the canvas even after a failure. */
bool canvas_begin(Canvas *canvas, const CanvasOptions *options, float width, float height,
                  Ink ground, Error *error);
bool canvas_stage(Canvas *canvas, Outputs *outputs, Error *error);
void canvas_free(Canvas *canvas);

/* Fills whole pixels, with no antialiasing, so that a picked colour is exactly `ink`. */
void canvas_fill(Canvas *canvas, Box box, Ink ink);
void canvas_line(Canvas *canvas, const Spot *spots, int count, Stroke stroke);

/* `at` is on the baseline. Returns the width. */
float canvas_text(Canvas *canvas, Spot at, Type type, const char *format, ...) PRINTF_LIKE(4);

/* How many pixels a picture needs to fill this length of the page. */
int canvas_picture_size(const Canvas *canvas, float length);

/* Draws 8-bit sRGB with alpha, stretched by nearest pixel. */
void canvas_picture(Canvas *canvas, Box box, const Image *picture);

/* The rest is for canvas*.c alone. */

void canvas_fail_memory(Canvas *canvas);

/* `shown` is the text that fits, and `whole` the text before it was shortened. */
typedef struct CanvasBackend {
    void (*fill)(Canvas *canvas, Box box, Ink ink);
    void (*line)(Canvas *canvas, const Spot *spots, int count, Stroke stroke);
    void (*text)(Canvas *canvas, Spot at, Type type, const char *shown, const char *whole);
    void (*picture)(Canvas *canvas, Box box, const Image *picture);
} CanvasBackend;

extern const CanvasBackend PIXEL_BACKEND, SVG_BACKEND;
void svg_begin(Canvas *canvas);

#endif
