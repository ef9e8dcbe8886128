#include "color/lab.h"

#include "color/cie.h"

#include <math.h>

#define KNEE (6.0 / 29)
#define DEGREES (PI / 180)

static const Triple D50 = {{0.96422, 1, 0.82521}};

Triple lab_from_rgb(Triple rgb)
{
    Triple f = matrix_apply(matrix_invert(xyz_to_rgb(D50, SPACE_REC709)), rgb);
    for (int c = 0; c < 3; c++) {
        double share = f.at[c] / D50.at[c];
        f.at[c] = share > KNEE * KNEE * KNEE ? cbrt(share) : share / (3 * KNEE * KNEE) + 4.0 / 29;
    }
    return (Triple){{116 * f.at[1] - 16, 500 * (f.at[0] - f.at[1]), 200 * (f.at[1] - f.at[2])}};
}

Triple lab_to_rgb(Triple lab)
{
    double y = (lab.at[0] + 16) / 116;
    Triple xyz = {{y + lab.at[1] / 500, y, y - lab.at[2] / 200}};
    for (int c = 0; c < 3; c++) {
        double f = xyz.at[c];
        xyz.at[c] = D50.at[c] * (f > KNEE ? f * f * f : 3 * KNEE * KNEE * (f - 4.0 / 29));
    }
    return matrix_apply(xyz_to_rgb(D50, SPACE_REC709), xyz);
}

static double vividness(double chroma)
{
    return sqrt(pow(chroma, 7) / (pow(chroma, 7) + pow(25, 7)));
}

double lab_difference(Triple first, Triple second)
{
    const Triple labs[] = {first, second};
    double stretch =
        1.5 -
        0.5 * vividness((hypot(first.at[1], first.at[2]) + hypot(second.at[1], second.at[2])) / 2);
    double chromas[2], hues[2];
    for (int i = 0; i < 2; i++) {
        chromas[i] = hypot(stretch * labs[i].at[1], labs[i].at[2]);
        hues[i] = atan2(labs[i].at[2], stretch * labs[i].at[1]) / DEGREES;
    }
    double turn = remainder(hues[1] - hues[0], 360), hue = fmod(hues[0] + turn / 2 + 720, 360);
    double chroma = (chromas[0] + chromas[1]) / 2,
           from_grey = (first.at[0] + second.at[0]) / 2 - 50;
    double hue_weight = 1 - 0.17 * cos((hue - 30) * DEGREES) + 0.24 * cos(2 * hue * DEGREES) +
                        0.32 * cos((3 * hue + 6) * DEGREES) - 0.20 * cos((4 * hue - 63) * DEGREES);
    double l = (second.at[0] - first.at[0]) /
               (1 + 0.015 * from_grey * from_grey / sqrt(20 + from_grey * from_grey));
    double c = (chromas[1] - chromas[0]) / (1 + 0.045 * chroma);
    double h = 2 * sqrt(chromas[0] * chromas[1]) * sin(turn / 2 * DEGREES) /
               (1 + 0.015 * chroma * hue_weight);
    double in_blue = -2 * vividness(chroma) * sin(60 * DEGREES * exp(-pow((hue - 275) / 25, 2)));
    return sqrt(l * l + c * c + h * h + in_blue * c * h);
}
