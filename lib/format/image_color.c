#include "format/image_color.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

/* Rounding alone can put a colour on the gamut's edge a little outside it. */
static bool is_out_of_gamut(const float rgb[3], bool is_float)
{
    float low = fminf(rgb[0], fminf(rgb[1], rgb[2])), high = fmaxf(rgb[0], fmaxf(rgb[1], rgb[2]));
    return low < -0.01f * high - 0.0003f || (!is_float && high > 1.01f);
}

static double share_out_of_gamut(const Image *image, const ColorConversion *conversion)
{
    enum { MOST_STEPS = 251 };
    int step_x = divide_up(image->width, MOST_STEPS), step_y = divide_up(image->height, MOST_STEPS);
    int outside = 0, total = 0;
    for (int y = 0; y < image->height; y += step_y) {
        for (int x = 0; x < image->width; x += step_x, total++) {
            float rgb[3];
            for (int c = RED; c <= BLUE; c++)
                rgb[c] = image_sample(image, x, y, c);
            color_convert(conversion, (float *[]){rgb, rgb + 1, rgb + 2}, 1);
            outside += is_out_of_gamut(rgb, image->type == SAMPLE_F32);
        }
    }
    return (double)outside / total;
}

bool image_color_create(const ColorDescription *description, const Image *image, ImageColor *color,
                        Error *error)
{
    *color = (ImageColor){.is_premultiplied = description->is_premultiplied};
    ColorSamples samples = {.are_float = image->type == SAMPLE_F32,
                            .are_grey = image->channels < 3};
    if (!color_conversion_create(description, samples, &color->conversion, &color->problem, error))
        return false;
    if (color->conversion)
        color->share_out_of_gamut = share_out_of_gamut(image, color->conversion);
    return true;
}

void image_color_free(ImageColor *color)
{
    color_conversion_free(color->conversion);
    *color = (ImageColor){0};
}

void image_color_note(const ImageColor *color, NoteFile file, Notes *notes)
{
    if (color->problem)
        notes_add_about(notes, file, NOTE_WARNING, "unusable-color-profile",
                        "{file}: its colour profile cannot be used (%s), so it is read as sRGB; "
                        "convert it to sRGB",
                        color->problem);
    if (color->conversion)
        notes_add_about(notes, file, NOTE_INFERRED, "color-converted",
                        "{name} is converted to sRGB from its colour profile (%s)",
                        color->conversion->name);
    if (color->share_out_of_gamut > 0)
        notes_add_about(notes, file, NOTE_WARNING, "out-of-gamut",
                        "{file}: %s of the texels sampled are outside sRGB's gamut, and are "
                        "clipped; convert it to sRGB to choose how",
                        percent_text(color->share_out_of_gamut).text);
}

typedef struct {
    ImageColor color;
    float largest;
    int channels[4], count;
} ColorReading;

/* Where alpha is 0, a premultiplied colour is light that is added, and stays as it is. */
static void divide_by_alpha(float *const rgb[3], const float *alpha, int width)
{
    for (int c = RED; c <= BLUE; c++)
        for (int x = 0; x < width; x++)
            if (alpha[x] > 1e-6f && alpha[x] < 1)
                rgb[c][x] /= alpha[x];
}

/* `in` is red, green, blue and alpha as stored, and serves as scratch. */
static void read_as_color(Row in, Row out, const void *parameters)
{
    const ColorReading *reading = parameters;
    float *rgb[3] = {row_plane(in, RED), row_plane(in, GREEN), row_plane(in, BLUE)};
    if (reading->color.is_premultiplied)
        divide_by_alpha(rgb, row_plane(in, ALPHA), in.width);
    if (reading->color.conversion) {
        color_convert(reading->color.conversion, rgb, in.width);
        for (int c = RED; c <= BLUE; c++)
            for (int x = 0; x < in.width; x++) {
                float value = rgb[c][x] > 0 ? rgb[c][x] : 0;
                rgb[c][x] = value < reading->largest ? value : reading->largest;
            }
    }
    for (int p = 0; p < reading->count; p++)
        memcpy(row_plane(out, p), row_plane(in, reading->channels[p]),
               row_floats(in.width, 1) * sizeof(float));
}

const Rows *rows_of_color_image(Arena *arena, Simd simd, const Image *image, ImageColor color,
                                const int *channels, int count)
{
    if (!color.conversion && !color.is_premultiplied)
        return rows_of_image(arena, simd, image, channels, count, TRANSFER_SRGB);
    ColorReading reading = {color, image->type == SAMPLE_F32 ? 1e30f : 1, {0}, count};
    memcpy(reading.channels, channels, (size_t)count * sizeof *channels);
    const Rows *stored =
        rows_of_image(arena, simd, image, (int[]){RED, GREEN, BLUE, ALPHA}, 4, TRANSFER_NONE);
    return rows_apply(arena, stored, count, read_as_color, &reading, sizeof reading);
}
