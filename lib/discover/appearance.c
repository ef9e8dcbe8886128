#include "discover/appearance.h"

#include <math.h>

enum { GRID = 64 };

/* In sRGB codes, dielectrics reflect up to about 80 (F0 0.08), and metals from about 170. */
#define MOST_DIELECTRIC (80 / 255.0)
#define LEAST_METAL (170 / 255.0)

/* A standard deviation below this is compression noise. */
#define NOISE 0.012

/* Sums and counts over the texels that were looked at. */
typedef struct {
    double count;
    double sum[4], squares[4], black[4], white[4];
    double with_next[3]; /* red times green, green times blue, blue times red */
    double coloured, middling, high;
    /* Read as vectors. Bakers fill the space between islands with black, which is not counted. */
    double vectors, near_unit, unit, blue_is_full, sum_x, sum_y;
} Tally;

static void tally_vector(Tally *tally, const double texel[4], bool is_signed)
{
    if (fabs(texel[RED]) + fabs(texel[GREEN]) + fabs(texel[BLUE]) < 0.06)
        return;
    double scale = is_signed ? 1 : 2, offset = is_signed ? 0 : -1;
    double x = scale * texel[RED] + offset, y = scale * texel[GREEN] + offset;
    double z = scale * texel[BLUE] + offset, miss = fabs(sqrt(x * x + y * y + z * z) - 1);
    tally->vectors++;
    tally->near_unit += z > 0 && miss < 0.25;
    tally->unit += z > 0 && miss < 0.06;
    tally->blue_is_full += z > 0.9;
    tally->sum_x += x;
    tally->sum_y += y;
}

static void tally_texel(Tally *tally, const double texel[4])
{
    tally->count++;
    for (int c = RED; c <= ALPHA; c++) {
        tally->sum[c] += texel[c];
        tally->squares[c] += texel[c] * texel[c];
        tally->black[c] += texel[c] < 0.1;
        tally->white[c] += texel[c] > 0.9;
    }
    for (int c = RED; c <= BLUE; c++)
        tally->with_next[c] += texel[c] * texel[(c + 1) % 3];
    tally->coloured +=
        fmax(fabs(texel[RED] - texel[GREEN]), fabs(texel[BLUE] - texel[GREEN])) > 0.02;
    tally->high += texel[GREEN] > MOST_DIELECTRIC;
    tally->middling += texel[GREEN] > MOST_DIELECTRIC && texel[GREEN] < LEAST_METAL;
}

static Tally tally_image(const Image *image)
{
    bool is_signed =
        image->type == SAMPLE_F32 && !image_channel_within(image, RED, -0.05f, INFINITY);
    int across = min_int(image->width, GRID), down = min_int(image->height, GRID);
    int cell_width = image->width / across, cell_height = image->height / down;
    Tally tally = {0};
    for (int row = 0; row < down; row++) {
        for (int column = 0; column < across; column++) {
            /* Each cell is sampled at its own place, so as not to fall in step with tiles. */
            int x = column * image->width / across + (row * 37 + column * 11) % cell_width;
            int y = row * image->height / down + (column * 29 + row * 7) % cell_height;
            double texel[4];
            for (int c = RED; c <= ALPHA; c++)
                texel[c] = image_sample(image, x, y, c);
            tally_texel(&tally, texel);
            tally_vector(&tally, texel, is_signed);
        }
    }
    return tally;
}

static double mean(const Tally *tally, int channel)
{
    return tally->sum[channel] / tally->count;
}

static double deviation(const Tally *tally, int channel)
{
    double average = mean(tally, channel);
    return sqrt(fmax(tally->squares[channel] / tally->count - average * average, 0));
}

/* Whether a colour channel's correlation with the next is at least `least`. */
static bool follows_next(const Tally *tally, int channel, double least)
{
    int next = (channel + 1) % 3;
    double covariance =
        tally->with_next[channel] / tally->count - mean(tally, channel) * mean(tally, next);
    if (deviation(tally, channel) < NOISE || deviation(tally, next) < NOISE)
        return false;
    return covariance >= least * deviation(tally, channel) * deviation(tally, next);
}

static void judge_as_normals(const Tally *tally, Appearance *look)
{
    if (look->is_grey || tally->vectors == 0)
        return;
    double lean = fmax(fabs(tally->sum_x), fabs(tally->sum_y)) / tally->vectors;
    bool points_out = fmax(tally->near_unit, tally->blue_is_full) >= 0.8 * tally->vectors;
    bool lacks_z = !look->varies[BLUE] && mean(tally, BLUE) < 0.55 && lean < 0.1;
    look->may_be_normal = (points_out && lean < 0.3) || lacks_z;
    look->is_normal = tally->unit >= 0.9 * tally->vectors && lean < 0.08 && look->varies[RED] &&
                      look->varies[GREEN] && tally->vectors >= 0.25 * tally->count;
    look->is_bluish = mean(tally, BLUE) > fmax(mean(tally, RED), mean(tally, GREEN)) + 0.1;
}

Appearance image_appearance(const Image *image)
{
    Tally tally = tally_image(image);
    double brightness = (mean(&tally, RED) + mean(&tally, GREEN) + mean(&tally, BLUE)) / 3;
    Appearance look = {0};
    look.is_grey = tally.coloured <= 0.01 * tally.count;
    look.is_dark = brightness < 0.15;
    look.is_mostly_middling = tally.middling > 0.5 * tally.count;
    look.is_mostly_high = tally.high > 0.5 * tally.count;
    for (int c = RED; c <= ALPHA; c++) {
        look.varies[c] = deviation(&tally, c) >= NOISE;
        look.is_bright[c] = mean(&tally, c) > 0.5;
        look.is_cut_out[c] = tally.black[c] + tally.white[c] >= 0.8 * tally.count &&
                             tally.black[c] >= 0.02 * tally.count;
    }
    look.is_picture =
        !look.is_grey && follows_next(&tally, RED, 0.7) && follows_next(&tally, GREEN, 0.6);
    judge_as_normals(&tally, &look);
    return look;
}
