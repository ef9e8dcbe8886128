/* Measures and draws text, with stb_truetype. The regular and bold faces are compiled in, so none
 * need be installed. */
#ifndef BURNISH_CHART_FONT_H
#define BURNISH_CHART_FONT_H

#include "base/error.h"

typedef struct Fonts Fonts;

/* `fallback_path`, which may be NULL, is a font for the letters that the built-in one lacks. */
Fonts *fonts_open(const char *fallback_path, Error *error);
void fonts_close(Fonts *fonts);

/* Sizes are of the em, in any unit. */
float text_width(const Fonts *fonts, bool bold, float size, const char *utf8);

/* Whether every letter has a glyph. Those without are drawn as boxes. */
bool fonts_can_draw(const Fonts *fonts, const char *utf8);

/* Receives one glyph's coverage, from 0 to 255. */
typedef void GlyphSink(void *context, int left, int top, int width, int height,
                       const uint8_t *coverage);

/* In pixels, from the left end of the baseline. False when memory runs out. */
bool text_rasterize(const Fonts *fonts, bool bold, float size, float x, float y, const char *utf8,
                    GlyphSink *sink, void *context);

#endif
