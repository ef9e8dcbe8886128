#include "color/primaries.h"

#include <math.h>

static const struct {
    const char *name;
    Primaries primaries;
} SPACES[] = {
    {"rec709", {{{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}}, {0.3127, 0.3290}}},
    {"display-p3", {{{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}}, {0.3127, 0.3290}}},
    {"rec2020", {{{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}}, {0.3127, 0.3290}}},
    {"acescg", {{{0.713, 0.293}, {0.165, 0.830}, {0.128, 0.044}}, {0.32168, 0.33767}}},
};

const Names RGB_SPACE_NAMES = NAMES_OF(SPACES);

Primaries rgb_space_primaries(RgbSpace space)
{
    return SPACES[space].primaries;
}

Primaries primaries_from_list(const double xy[8])
{
    return (Primaries){{{xy[0], xy[1]}, {xy[2], xy[3]}, {xy[4], xy[5]}}, {xy[6], xy[7]}};
}

static bool is_near(Chromaticity a, Chromaticity b)
{
    return fabs(a.x - b.x) < 0.002 && fabs(a.y - b.y) < 0.002;
}

static bool primaries_match(const Primaries *a, const Primaries *b)
{
    for (int c = 0; c < 3; c++)
        if (!is_near(a->rgb[c], b->rgb[c]))
            return false;
    return is_near(a->white, b->white);
}

bool primaries_are_srgb(const Primaries *primaries)
{
    return primaries_match(primaries, &SPACES[SPACE_REC709].primaries);
}

/* With Y = 1, unless the colour has no luminance, as XYZ's own red and blue have not. */
static Triple xyz_of(Chromaticity color)
{
    double scale = color.y == 0 ? 1 : color.y;
    return (Triple){{color.x / scale, color.y / scale, (1 - color.x - color.y) / scale}};
}

/* Twice the triangle's area, with a sign for the way that it turns. */
static double turn(Chromaticity a, Chromaticity b, Chromaticity c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

bool primaries_are_usable(const Primaries *primaries)
{
    const Chromaticity *rgb = primaries->rgb, white = primaries->white;
    double whole = turn(rgb[0], rgb[1], rgb[2]);
    if (!(fabs(whole) > 1e-3 && fabs(whole) < 100))
        return false;
    for (int c = 0; c < 3; c++)
        if (!(turn(rgb[c], rgb[(c + 1) % 3], white) / whole > 1e-3))
            return false;
    return white.x > 0.1 && white.y > 0.1 && white.x + white.y < 0.95;
}

Matrix primaries_to_xyz(const Primaries *primaries)
{
    Matrix columns;
    for (int column = 0; column < 3; column++)
        for (int row = 0; row < 3; row++)
            columns.rows[row].at[column] = xyz_of(primaries->rgb[column]).at[row];
    Triple strengths = matrix_apply(matrix_invert(columns), xyz_of(primaries->white));
    return matrix_multiply(columns, matrix_diagonal(strengths));
}

/* Lam 1985: scales the responses of sharpened cones. */
static Matrix bradford(Triple from_white, Triple to_white)
{
    static const Matrix cones = {
        {{{0.8951, 0.2664, -0.1614}}, {{-0.7502, 1.7135, 0.0367}}, {{0.0389, -0.0685, 1.0296}}}};
    Triple from = matrix_apply(cones, from_white), gains = matrix_apply(cones, to_white);
    for (int c = 0; c < 3; c++)
        gains.at[c] /= from.at[c];
    return matrix_multiply(matrix_invert(cones), matrix_multiply(matrix_diagonal(gains), cones));
}

Matrix xyz_to_rgb(Triple white, RgbSpace space)
{
    const Primaries *primaries = &SPACES[space].primaries;
    return matrix_multiply(matrix_invert(primaries_to_xyz(primaries)),
                           bradford(white, xyz_of(primaries->white)));
}

Matrix primaries_to_srgb(const Primaries *primaries)
{
    static const Primaries XYZ = {{{1, 0}, {0, 1}, {0, 0}}, {1.0 / 3, 1.0 / 3}};
    Chromaticity white =
        primaries_match(primaries, &XYZ) ? SPACES[SPACE_REC709].primaries.white : primaries->white;
    return matrix_multiply(xyz_to_rgb(xyz_of(white), SPACE_REC709), primaries_to_xyz(primaries));
}
