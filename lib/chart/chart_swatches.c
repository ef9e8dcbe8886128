/* The specular and albedo charts: cards in groups, above a scale of the profile's ranges. */
#include "chart/charts.h"

#include "base/text.h"
#include "color/srgb.h"
#include "optics/fresnel.h"

#include <string.h>

enum { SCALE_HEIGHT = 168, SECTION_HEIGHT = 44, BLURS = 7 };

#define NARROWEST_LABEL 60.0f

typedef struct {
    int columns;
    float side; /* of the swatch and of the sphere */
    float row_height;
} Grid;

static const Grid GRIDS[] = {[SWATCHES_SPECULAR] = {4, 56, 72}, [SWATCHES_ALBEDO] = {3, 96, 116}};

/* A labelled stretch of the scale: a solid bar if values may lie there, and hatched if not. */
typedef struct {
    const char *label;
    float low, high; /* sRGB codes */
    bool is_valid;
} Band;

static float scale_x(float code)
{
    return MARGIN + CONTENT_WIDTH * (code + 0.5f) / 256;
}

static void draw_hatching(Canvas *canvas, float left, float right, float top)
{
    for (int i = 0; left + 6 * (float)i + 8 < right; i++) {
        float x = left + 6 * (float)i;
        canvas_line(canvas, (Spot[]){{x + 2, top + 6}, {x + 8, top}}, 2,
                    (Stroke){.width = 1.2f, .ink = 0xB8430C});
    }
}

static void draw_band(Canvas *canvas, Band band, float top)
{
    float left = band.low > 0 ? scale_x(band.low) : MARGIN,
          right = band.high < 255 ? scale_x(band.high) : PAGE_WIDTH - MARGIN;
    if (right - left < 4)
        return;
    if (band.is_valid)
        canvas_fill(canvas, (Box){left + 1, top, right - left - 2, 6}, DARK);
    else
        draw_hatching(canvas, left, right, top);
    Type type = TYPE(13, band.is_valid ? DARK : 0x9E3A0A, .bold = true, .align = ALIGN_CENTRE,
                     .widest = fmaxf(right - left - 4, NARROWEST_LABEL));
    float middle = fminf(fmaxf((left + right) / 2, MARGIN + NARROWEST_LABEL / 2),
                         PAGE_WIDTH - MARGIN - NARROWEST_LABEL / 2);
    canvas_text(canvas, (Spot){middle, top + 27}, type, "%s", band.label);
    canvas_text(canvas, (Spot){middle, top + 44},
                TYPE(12, MUTED, .align = ALIGN_CENTRE, .widest = type.widest), "%.0f\u2013%.0f",
                band.low, band.high);
}

static void draw_specular_bands(Canvas *canvas, const Rules *rules, float top)
{
    float low = rules->ranges[RANGE_DIELECTRIC].low, high = rules->ranges[RANGE_DIELECTRIC].high;
    float metal = rules->ranges[RANGE_METAL].low;
    float gem = fminf(fmaxf((float)linear_to_srgb8((float)LEAST_GEM_F0), low), high);
    draw_band(canvas, (Band){"Cavities only", 0, low, false}, top);
    draw_band(canvas, (Band){"Dielectrics", low, gem, true}, top);
    draw_band(canvas, (Band){"Gems", gem, high, true}, top);
    draw_band(canvas, (Band){"Forbidden, but for semiconductors", high, metal, false}, top);
    draw_band(canvas, (Band){"Metals", metal, rules->ranges[RANGE_METAL].high, true}, top);
}

static void draw_albedo_bands(Canvas *canvas, const Rules *rules, float top)
{
    float low = rules->ranges[RANGE_ALBEDO].low, high = rules->ranges[RANGE_ALBEDO].high;
    draw_band(canvas, (Band){"Too dark", 0, low, false}, top);
    draw_band(canvas, (Band){"Anything that is not metal", low, high, true}, top);
    draw_band(canvas, (Band){"Too light", high, 255, false}, top);
}

/* A ramp of greys, with a tick above it for each swatch and the profile's ranges below. */
static void draw_scale(Page *page, SwatchKind kind, const Swatch *swatches, int count, float top)
{
    Canvas *canvas = &page->canvas;
    const Rules *rules = &page->options->profile->rules;
    page_section(page, top + 24,
                 kind == SWATCHES_SPECULAR ? "Where a specular value may lie, in sRGB"
                                           : "Where an albedo may lie, in sRGB");
    for (int i = 0; i < count; i++) {
        float x = scale_x(255 * linear_to_srgb(luminance(swatches[i].linear)));
        canvas_line(canvas, (Spot[]){{x, top + 46}, {x, top + 55}}, 2,
                    (Stroke){.width = 1.2f, .ink = DARK});
    }
    canvas_fill(canvas, (Box){MARGIN - 1, top + 59, CONTENT_WIDTH + 2, 38}, HAIRLINE);
    for (int code = 0; code < 256; code++)
        canvas_fill(canvas, (Box){scale_x((float)code - 0.5f), top + 60, CONTENT_WIDTH / 256, 36},
                    GREY_INK(code));
    if (kind == SWATCHES_SPECULAR)
        draw_specular_bands(canvas, rules, top + 104);
    else
        draw_albedo_bands(canvas, rules, top + 104);
}

static void draw_values(Canvas *canvas, const Swatch *swatch, Spot at, float widest)
{
    const float *linear = swatch->linear;
    Ink ink = ink_of_linear(linear);
    canvas_text(canvas, at, TYPE(14, DARK, .bold = true, .widest = widest), "%s", swatch->name);
    canvas_text(canvas, (Spot){at.x, at.y + 18}, TYPE(12, DARK, .bold = false), "%u %u %u",
                ink >> 16, ink >> 8 & 0xFF, ink & 0xFF);
    canvas_text(canvas, (Spot){at.x + 76, at.y + 18}, TYPE(12, DARK, .bold = false), "#%06x", ink);
    Type quiet = TYPE(12, MUTED, .widest = widest);
    if (swatch->range[1] > swatch->range[0])
        canvas_text(canvas, (Spot){at.x, at.y + 35}, quiet, "%s, of %s\u2013%s",
                    number_fixed(linear[0], 3).text, number_fixed(swatch->range[0], 2).text,
                    number_fixed(swatch->range[1], 2).text);
    else if (fabsf(linear[0] - linear[1]) + fabsf(linear[1] - linear[2]) < 1e-4f)
        canvas_text(canvas, (Spot){at.x, at.y + 35}, quiet, "%s", number_fixed(linear[0], 3).text);
    else
        canvas_text(canvas, (Spot){at.x, at.y + 35}, quiet, "%s %s %s",
                    number_fixed(linear[0], 3).text, number_fixed(linear[1], 3).text,
                    number_fixed(linear[2], 3).text);
}

static void draw_card(Page *page, const Lighting *lighting, SwatchKind kind, Swatch *swatch,
                      Spot at)
{
    const Grid *grid = &GRIDS[kind];
    GlossEncoding stored = page->options->profile->gloss;
    float side = grid->side, scale = page->options->canvas.scale;
    float gloss =
        gloss_convert(kind == SWATCHES_SPECULAR ? 0.2f : 0.6f, AS_ROUGHNESS, stored, NULL);
    Vec3 color = vec3_load(swatch->linear);
    page_swatch(page, (Box){at.x, at.y, side, side}, ink_of_linear(swatch->linear));
    swatch->middle = (Spot){(at.x + side / 2) * scale, (at.y + side / 2) * scale};
    Box sphere = {at.x + side + 6, at.y, side, side};
    if (kind == SWATCHES_ALBEDO) { /* a light sphere would vanish into the ground */
        canvas_fill(&page->canvas, sphere, DARK);
        sphere = (Box){sphere.x + 5, sphere.y + 5, side - 10, side - 10};
    }
    page_sphere(page, sphere, lighting,
                kind == SWATCHES_SPECULAR ? plain_texel(vec3_all(0), color, gloss)
                                          : plain_texel(color, vec3_all(DIELECTRIC_F0), gloss));
    draw_values(&page->canvas, swatch, (Spot){at.x + 2 * side + 16, at.y + side / 2 - 12},
                CONTENT_WIDTH / (float)grid->columns - 2 * side - 26);
}

/* Returns the height of the cards. With a NULL page it only measures. */
static float lay_out_cards(Page *page, const Lighting *lighting, SwatchKind kind, Swatch *swatches,
                           int count)
{
    const Grid *grid = &GRIDS[kind];
    float bottom = 0;
    for (int i = 0, column = 0; i < count; i++, column = (column + 1) % grid->columns) {
        if (i == 0 || strcmp(swatches[i].group, swatches[i - 1].group) != 0) {
            if (page)
                page_section(page, CONTENT_TOP + bottom + 24, swatches[i].group);
            bottom += SECTION_HEIGHT;
            column = 0;
        }
        bottom += column == 0 ? grid->row_height : 0;
        if (page)
            draw_card(page, lighting, kind, &swatches[i],
                      (Spot){MARGIN + roundf(CONTENT_WIDTH * (float)column / (float)grid->columns),
                             CONTENT_TOP + bottom - grid->row_height});
    }
    return bottom;
}

bool chart_swatches(const PageOptions *options, SwatchKind kind, Swatch *swatches, int count,
                    Outputs *outputs, Error *error)
{
    static const struct {
        const char *title, *subtitle, *footnote;
    } headings[] = {
        [SWATCHES_SPECULAR] = {"Specular colour",
                               "What each material reflects head on. Paint the swatch into a "
                               "specular map, or a metal\u2019s into its base colour.",
                               "Each card gives sRGB, hex, and then linear F0. The spheres have no "
                               "diffuse colour, and roughness 0.2."},
        [SWATCHES_ALBEDO] =
            {"Albedo",
             "How light real surfaces are, with no light or shadow in them. Compare your "
             "colour\u2019s brightness with the swatch.",
             "Each card gives sRGB, hex, and then linear albedo. Figures from Lagarde 2011."},
    };
    float cards_height = lay_out_cards(NULL, NULL, kind, swatches, count);
    Page page = {0};
    Lighting lighting = {0};
    bool ok = page_begin(&page, options, cards_height + SCALE_HEIGHT, headings[kind].title,
                         headings[kind].subtitle, headings[kind].footnote, error) &&
              lighting_build(options->runtime, options->profile, &options->lighting, BLURS,
                             &lighting, options->canvas.notes, error);
    if (ok) {
        lay_out_cards(&page, &lighting, kind, swatches, count);
        draw_scale(&page, kind, swatches, count, CONTENT_TOP + cards_height + 8);
        ok = canvas_stage(&page.canvas, outputs, error);
    }
    lighting_free(&lighting);
    canvas_free(&page.canvas);
    return ok;
}
