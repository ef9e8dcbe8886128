#include "light/harmonics.h"

double harmonic_factor(int index)
{
    static const double squares[HARMONICS] = {1, 3, 3, 3, 15, 15, 5.0 / 4, 15, 15.0 / 4};
    return sqrt(squares[index] / (4 * PI));
}

static void evaluate_basis(Vec3 direction, double basis[HARMONICS])
{
    double x = direction.x, y = direction.y, z = direction.z;
    double linear = sqrt(3 / (4 * PI)), mixed = sqrt(15 / (4 * PI));
    const double values[HARMONICS] = {sqrt(1 / (4 * PI)),
                                      linear * y,
                                      linear * z,
                                      linear * x,
                                      mixed * x * y,
                                      mixed * y * z,
                                      sqrt(5 / (16 * PI)) * (3 * z * z - 1),
                                      mixed * x * z,
                                      mixed / 2 * (x * x - y * y)};
    for (int i = 0; i < HARMONICS; i++)
        basis[i] = values[i];
}

Harmonics harmonics_of(const Cube *sky)
{
    double sums[HARMONICS][3] = {{0}}, basis[HARMONICS], total = 0;
    for (int row = 0; row < CUBE_FACES * sky->size; row++) {
        int face = row / sky->size, y = row % sky->size;
        for (int x = 0; x < sky->size; x++) {
            double solid_angle = cube_texel_solid_angle(sky->size, x, y);
            total += solid_angle;
            evaluate_basis(cube_texel_direction(sky->size, face, x, y), basis);
            for (int i = 0; i < HARMONICS; i++)
                for (int c = 0; c < 3; c++)
                    sums[i][c] += solid_angle * basis[i] * cube_row(sky, face, y)[x].at[c];
        }
    }
    Harmonics harmonics;
    for (int i = 0; i < HARMONICS; i++) {
        float cosine_lobe = i == 0  ? 1
                            : i < 4 ? 2.0f / 3
                                    : 1.0f / 4; /* what it keeps of each band */
        for (int c = 0; c < 3; c++)
            harmonics.radiance[i].at[c] = (float)(sums[i][c] * 4 * PI / total);
        harmonics.irradiance[i] = vec3_scale(harmonics.radiance[i], cosine_lobe);
    }
    return harmonics;
}
