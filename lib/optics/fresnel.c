#include "optics/fresnel.h"

#include <math.h>

/* With a + bi = sqrt((n + ki)^2 - sin^2), as in Born and Wolf's "Principles of Optics". It holds
 * for dielectrics and total internal reflection too. */
double fresnel_exact(double n, double k, double cosine)
{
    double cosine2 = cosine * cosine, sine2 = 1 - cosine2;
    double real = n * n - k * k - sine2, size = sqrt(real * real + 4 * n * n * k * k);
    double two_a_cosine = 2 * sqrt(fmax(0, (size + real) / 2)) * cosine;
    double s_sum = size + cosine2, p_sum = size * cosine2 + sine2 * sine2;
    if (s_sum == 0) /* no boundary at all, seen edge on */
        return 0;
    double s = (s_sum - two_a_cosine) / (s_sum + two_a_cosine);
    double p_per_s =
        p_sum == 0 ? 1 : (p_sum - two_a_cosine * sine2) / (p_sum + two_a_cosine * sine2);
    return fmax(0, s * (1 + p_per_s) / 2);
}

double fresnel_schlick(double f0, double cosine)
{
    return f0 + (1 - f0) * pow(1 - cosine, 5);
}

double ior_from_f0(double f0)
{
    double amplitude = sqrt(fmin(fmax(f0, 0), 1));
    return (1 + amplitude) / (1 - amplitude);
}
