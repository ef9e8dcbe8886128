/* The gloss chart: a column for each value that a texture can store. */
#include "chart/charts.h"

#include "base/text.h"
#include "color/srgb.h"
#include "optics/fresnel.h"

#include <stdio.h>
#include <string.h>

enum { COLUMNS = 9, SIDE = 100, LABEL_WIDTH = 108, BLURS = 13 };

/* Where each row lies, from the top of its block of columns. */
enum {
    SWATCH_TOP = 34,
    POWER_LINE = 108,
    OTHER_LINE = 130,
    PAINT_TOP = 152,
    METAL_TOP = 264,
    SKY_TOP = 380,
    LEVEL_LINE = 502,
    BLOCK_HEIGHT = 532
};

/* The part of the sky that lights the spheres most, as blurred at this environment_position. */
static bool sky_picture(const Lighting *lighting, float position, int size, Image *picture,
                        Error *error)
{
    Vec3 ahead = vec3_normalize(vec3(-0.62f, 0.42f, -0.53f)),
         right = vec3_normalize(vec3_cross(vec3(0, 1, 0), ahead));
    Vec3 up = vec3_cross(ahead, right);
    Image light;
    *picture = (Image){0};
    if (!image_create(&light, size, size, 4, SAMPLE_F32, error))
        return false;
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            Vec3 offset = vec3_sub(vec3_scale(right, face_coordinate((float)x + 0.5f, size)),
                                   vec3_scale(up, face_coordinate((float)y + 0.5f, size)));
            Vec3 sky = lighting_sky(lighting, vec3_add(ahead, vec3_scale(offset, 0.8f)), position);
            Vec3 color = tone_mapped(TONE_SOFT, vec3_scale(sky, 0.25f)); /* two stops darker */
            for (int c = 0; c < 4; c++)
                ((float *)image_row(&light, y))[4 * x + c] = c == ALPHA ? 1 : color.at[c];
        }
    }
    bool ok = picture_for_display(&light, true, picture, error);
    image_free(&light);
    return ok;
}

/* The unit of the row below the powers: roughness, or alpha if roughness is what is stored. */
static GlossUnit other_unit(const Profile *profile)
{
    return profile->gloss.unit == UNIT_ROUGHNESS ? UNIT_ALPHA : UNIT_ROUGHNESS;
}

static void draw_labels(Page *page, int sky_levels, float top)
{
    Canvas *canvas = &page->canvas;
    const Profile *profile = page->options->profile;
    const struct {
        const char *text;
        float baseline;
    } labels[] = {{"Stored value", 22},
                  {"Power", POWER_LINE},
                  {other_unit(profile) == UNIT_ALPHA ? "Alpha" : "Roughness", OTHER_LINE},
                  {"Paint", PAINT_TOP + 55},
                  {"Metal", METAL_TOP + 55},
                  {"Sky", SKY_TOP + 55}};
    for (int i = 0; i < COUNT_OF(labels); i++)
        canvas_text(canvas, (Spot){MARGIN, top + labels[i].baseline},
                    TYPE(13, MUTED, .bold = false), "%s", labels[i].text);
    canvas_text(canvas, (Spot){MARGIN, top + LEVEL_LINE}, TYPE(13, MUTED, .bold = false),
                "Mip, of 0\u2013%d", sky_levels - 1);
}

static void draw_column(Page *page, const Lighting *lighting, int code, int sky_levels, Spot at,
                        Swatch *swatch)
{
    Canvas *canvas = &page->canvas;
    const Profile *profile = page->options->profile;
    float stored = (float)code / 255, middle = at.x + SIDE / 2.0f, grey = srgb_to_linear(stored),
          scale = canvas->options.scale;
    float power = gloss_convert(stored, profile->gloss,
                                (GlossEncoding){UNIT_POWER, profile->gloss.range}, NULL);
    float other = gloss_convert(stored, profile->gloss,
                                (GlossEncoding){other_unit(profile), profile->gloss.range}, NULL);
    float position = environment_position(profile->model, profile->gloss.range,
                                          gloss_to_alpha2(stored, profile->gloss));
    Type figure = TYPE(13, DARK, .align = ALIGN_CENTRE);

    canvas_text(canvas, (Spot){middle, at.y + 23},
                TYPE(20, DARK, .bold = true, .align = ALIGN_CENTRE), "%d", code);
    page_swatch(page, (Box){at.x, at.y + SWATCH_TOP, SIDE, 48}, GREY_INK(code));
    *swatch = (Swatch){.linear = {grey, grey, grey},
                       .middle = {middle * scale, (at.y + SWATCH_TOP + 24) * scale}};
    int power_decimals = power < 99.95f ? 1 : 0;
    canvas_text(canvas, (Spot){middle, at.y + POWER_LINE}, figure, "%s",
                power > 1e7f ? "mirror" : number_fixed(power, power_decimals).text);
    canvas_text(canvas, (Spot){middle, at.y + OTHER_LINE}, figure, "%s",
                number_fixed(other, 3).text);
    page_sphere(page, (Box){at.x, at.y + PAINT_TOP, SIDE, SIDE}, lighting,
                plain_texel(vec3(0.02f, 0.07f, 0.16f), vec3_all(DIELECTRIC_F0), stored));
    page_sphere(page, (Box){at.x, at.y + METAL_TOP, SIDE, SIDE}, lighting,
                plain_texel(vec3_all(0), vec3(0.955f, 0.637f, 0.538f), stored));
    Image sky;
    bool made =
        sky_picture(lighting, position, canvas_picture_size(canvas, SIDE), &sky, &canvas->failure);
    page_take_picture(page, (Box){at.x, at.y + SKY_TOP, SIDE, SIDE}, made, &sky);
    canvas_text(canvas, (Spot){middle, at.y + LEVEL_LINE}, figure, "%s",
                number_fixed(position * (float)(sky_levels - 1), 1).text);
}

static void draw_columns(Page *page, const Lighting *lighting, int steps, int sky_levels,
                         Swatch *swatches)
{
    for (int step = 0; step < steps; step++) {
        int block = step / COLUMNS, column = step % COLUMNS;
        float top = CONTENT_TOP + (float)(BLOCK_HEIGHT * block);
        if (column == 0)
            draw_labels(page, sky_levels, top);
        float offset = roundf((CONTENT_WIDTH - LABEL_WIDTH - SIDE) * (float)column / (COLUMNS - 1));
        /* Dividing 256 and not 255 gives round codes, such as 32, 64 and 96. */
        int code = min_int((256 * step + (steps - 1) / 2) / (steps - 1), 255);
        draw_column(page, lighting, code, sky_levels, (Spot){MARGIN + LABEL_WIDTH + offset, top},
                    &swatches[step]);
    }
}

bool chart_gloss(const PageOptions *options, int steps, int sky_levels, Swatch *swatches,
                 Outputs *outputs, Error *error)
{
    const Profile *profile = options->profile;
    char title[16], footnote[200];
    snprintf(title, sizeof title, "%s", names_at(&GLOSS_UNIT_NAMES, (int)profile->gloss.unit));
    title[0] = (char)(title[0] - 'a' + 'A');
    snprintf(footnote, sizeof footnote,
             "The paint has F0 0.04, and the metal is copper. The sky is shown two stops darker.");
    if (profile->gloss.unit == UNIT_GLOSS)
        snprintf(footnote + strlen(footnote), sizeof footnote - strlen(footnote),
                 " Power = %s \u00D7 %s^(value / 255).",
                 number_text(profile->gloss.range.min, 6).text,
                 number_text(profile->gloss.range.max / profile->gloss.range.min, 6).text);
    Page page = {0};
    Lighting lighting = {0};
    bool ok =
        page_begin(&page, options, (float)(BLOCK_HEIGHT * divide_up(steps, COLUMNS) - 16), title,
                   "What each grey in the map does to a highlight and to a reflection. The map is "
                   "data, so save it with no colour conversion.",
                   footnote, error) &&
        lighting_build(options->runtime, profile, &options->lighting,
                       steps == COLUMNS ? COLUMNS : BLURS, &lighting, options->canvas.notes, error);
    if (ok) {
        draw_columns(&page, &lighting, steps, sky_levels, swatches);
        ok = canvas_stage(&page.canvas, outputs, error);
    }
    lighting_free(&lighting);
    canvas_free(&page.canvas);
    return ok;
}
