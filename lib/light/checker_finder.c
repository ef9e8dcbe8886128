#include "light/checker_finder.h"

#include "base/text.h"
#include "color/srgb.h"

#include <string.h>

/* Of a patch's cell, each way. The rest allows for the chart's frame and for careless corners. */
#define SAMPLED 0.4

/* Heckbert 1989: the projection of the unit square onto four corners. */
static Matrix projection_of(const CheckerView *view)
{
    const float(*p)[2] = view->corners;
    double side[2], base[2], skew[2];
    for (int i = 0; i < 2; i++) {
        side[i] = p[1][i] - p[2][i];
        base[i] = p[3][i] - p[2][i];
        skew[i] = p[0][i] - p[1][i] + p[2][i] - p[3][i];
    }
    double area = side[0] * base[1] - side[1] * base[0];
    double g = (skew[0] * base[1] - skew[1] * base[0]) / area,
           h = (side[0] * skew[1] - side[1] * skew[0]) / area;
    Matrix matrix = {.rows[2] = {{g, h, 1}}};
    for (int i = 0; i < 2; i++)
        matrix.rows[i] =
            (Triple){{p[1][i] * (1 + g) - p[0][i], p[3][i] * (1 + h) - p[0][i], p[0][i]}};
    return matrix;
}

/* The place is in cells. */
static Triple seen_at(const CheckerView *view, Matrix projection, double column, double row)
{
    Triple place =
        matrix_apply(projection, (Triple){{column / CHECKER_COLUMNS, row / CHECKER_ROWS, 1}});
    Vec3 color = photograph_sample(view->photograph, (float)(place.at[0] / place.at[2]),
                                   (float)(place.at[1] / place.at[2]));
    return (Triple){{color.x, color.y, color.z}};
}

/* Returns how many are usable. */
static int sample_patches(const CheckerView *view, Patch patches[PATCHES])
{
    enum { SIDE = 24 };
    Matrix projection = projection_of(view);
    int usable = 0;
    for (int i = 0; i < PATCHES; i++) {
        int row = i / CHECKER_COLUMNS, clipped = 0;
        patches[i] = (Patch){0};
        for (int k = 0; k < SIDE * SIDE; k++) {
            int down = k / SIDE;
            Triple seen =
                seen_at(view, projection,
                        i % CHECKER_COLUMNS + 0.5 + SAMPLED * ((k % SIDE + 0.5) / SIDE - 0.5),
                        row + 0.5 + SAMPLED * ((down + 0.5) / SIDE - 0.5));
            for (int c = 0; c < 3; c++) {
                patches[i].seen.at[c] += seen.at[c] / (SIDE * SIDE);
                clipped += view->is_bounded && (seen.at[c] > 0.995 || seen.at[c] < 1e-4);
            }
        }
        patches[i].clipped = clipped > SIDE * SIDE / 10;
        usable += !patches[i].clipped;
    }
    return usable;
}

static bool check_corners(const CheckerView *view, Error *error)
{
    const Image *image = view->photograph;
    int left_turns = 0, right_turns = 0;
    for (int i = 0; i < 4; i++) {
        const float *a = view->corners[i], *b = view->corners[(i + 1) % 4],
                    *c = view->corners[(i + 2) % 4];
        if (a[0] < 0 || a[1] < 0 || a[0] > (float)image->width || a[1] > (float)image->height)
            return FAIL(
                error,
                "corner %d, at %s,%s, is outside the %dx%d picture; give pixels from its top left",
                i + 1, number_text(a[0], 6).text, number_text(a[1], 6).text, image->width,
                image->height);
        float turn = (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
        left_turns += turn < -PATCHES;
        right_turns += turn > PATCHES;
    }
    return left_turns == 4 || right_turns == 4 ||
           FAIL(error, "the corners enclose no chart; give them in order, going round it");
}

bool checker_calibrate(CheckerView *view, Patch patches[PATCHES], Calibration *calibration,
                       Error *error)
{
    enum { WAYS_UP = 8, NO_CHART_DIFFERENCE = 10 };
    if (!check_corners(view, error))
        return false;
    CheckerView given = *view, turned = *view;
    int most_usable = 0;
    calibration->mean = NO_CHART_DIFFERENCE;
    for (int way = 0; way < WAYS_UP; way++) {
        Patch seen[PATCHES];
        for (int i = 0; i < 4; i++)
            memcpy(turned.corners[i], given.corners[(way < 4 ? way + i : way - i) % 4],
                   sizeof turned.corners[i]);
        int usable = sample_patches(&turned, seen);
        most_usable = max_int(most_usable, usable);
        for (int edition = 0; usable >= FEWEST_PATCHES && edition < CHECKER_EDITIONS; edition++) {
            Calibration fit;
            if (!calibration_fit(seen, edition, &fit) || !(fit.mean < calibration->mean))
                continue;
            *calibration = fit;
            *view = turned;
            memcpy(patches, seen, sizeof seen);
        }
    }
    if (calibration->mean < NO_CHART_DIFFERENCE)
        return true;
    if (most_usable < PATCHES - CHECKER_COLUMNS)
        return FAIL(error,
                    "%d of the 24 patches are clipped to black or white; photograph it again with "
                    "another exposure",
                    PATCHES - most_usable);
    return FAIL(error, "the colours between the corners are not a ColorChecker's; give the corners "
                       "around its 24 patches");
}

bool checker_picture(const CheckerView *view, const Patch patches[PATCHES],
                     const Calibration *calibration, Image *picture, Error *error)
{
    enum { CELL = 120, DOT = 12 };
    const double frame = CELL * SAMPLED / 2;
    Matrix projection = projection_of(view);
    if (!image_create(picture, CELL * CHECKER_COLUMNS, CELL * CHECKER_ROWS, 3, SAMPLE_U8, error))
        return false;
    for (int i = 0; i < picture->width * picture->height; i++) {
        int x = i % picture->width, y = i / picture->width,
            patch = y / CELL * CHECKER_COLUMNS + x / CELL;
        double from_middle =
            fmax(fabs(x % CELL + 0.5 - 0.5 * CELL), fabs(y % CELL + 0.5 - 0.5 * CELL));
        Triple color = calibration_apply(
            calibration, seen_at(view, projection, (x + 0.5) / CELL, (y + 0.5) / CELL));
        if (from_middle < DOT)
            color = patch_color(calibration->edition, patch);
        else if (from_middle > frame && from_middle < frame + 2)
            color = (Triple){{0}};
        else if (from_middle > frame && from_middle < frame + (patches[patch].clipped ? 10 : 4))
            color = patches[patch].clipped ? (Triple){{1, 0, 0}} : (Triple){{1, 1, 1}};
        for (int c = 0; c < 3; c++)
            ((uint8_t *)picture->pixels)[3 * i + c] = (uint8_t)linear_to_srgb8((float)color.at[c]);
    }
    return true;
}
