#include "optics/spectrum.h"

#include "optics/fresnel.h"

static const char *const CLASSES[] = {"dielectric", "gem", "semiconductor", "metal"};
const Names OPTICAL_CLASS_NAMES = NAMES_OF(CLASSES);

void spectrum_set_constant(IndexSpectrum *spectrum, double n, double k)
{
    for (int i = 0; i < SPECTRUM_SAMPLES; i++) {
        spectrum->n[i] = n;
        spectrum->k[i] = k;
    }
}

void spectrum_reflect(const IndexSpectrum *spectrum, const IndexSpectrum *medium, double cosine,
                      const ColorWeights *weights, float rgb[3])
{
    double sum[3] = {0};
    for (int i = 0; i < SPECTRUM_SAMPLES; i++) {
        double outer = medium ? medium->n[i] : 1;
        double reflectance = fresnel_exact(spectrum->n[i] / outer, spectrum->k[i] / outer, cosine);
        for (int c = 0; c < 3; c++)
            sum[c] += reflectance * weights->rgb[i][c];
    }
    for (int c = 0; c < 3; c++)
        rgb[c] = (float)sum[c];
}

double spectrum_luminance(const IndexSpectrum *spectrum, const ColorWeights *weights)
{
    double sum = 0;
    for (int i = 0; i < SPECTRUM_SAMPLES; i++)
        sum += fresnel_exact(spectrum->n[i], spectrum->k[i], 1) * weights->luminance[i];
    return sum;
}

OpticalClass class_of_f0(double luminance)
{
    return luminance < LEAST_GEM_F0 ? CLASS_DIELECTRIC
           : luminance < 0.2        ? CLASS_GEM
           : luminance < 0.45       ? CLASS_SEMICONDUCTOR
                                    : CLASS_METAL;
}

/* Germanium is brighter than some metals. What parts them is that a metal owes its brightness to
 * absorption: k / n is about 0.4 for germanium, and from 0.75 up for the dark metals. */
OpticalClass spectrum_class(const IndexSpectrum *spectrum, const ColorWeights *weights)
{
    double n = 0, k = 0;
    for (int i = 0; i < SPECTRUM_SAMPLES; i++) {
        n += spectrum->n[i] * weights->luminance[i];
        k += spectrum->k[i] * weights->luminance[i];
    }
    double brightness = spectrum_luminance(spectrum, weights);
    OpticalClass by_brightness = class_of_f0(brightness);
    if (by_brightness >= CLASS_SEMICONDUCTOR)
        return k > 0.6 * n || brightness > 0.6 ? CLASS_METAL : CLASS_SEMICONDUCTOR;
    return k > 0.1 ? CLASS_DIELECTRIC : by_brightness; /* soot is no gem */
}

Specular spectrum_specular(const IndexSpectrum *spectrum, const IndexSpectrum *medium,
                           double cosine, const ColorWeights *weights)
{
    Specular specular;
    float f0[3];
    spectrum_reflect(spectrum, medium, cosine, weights, specular.unclipped);
    spectrum_reflect(spectrum, medium, 1, weights, f0);
    spectrum_reflect(spectrum, medium, F82_COSINE, weights, specular.f82);
    specular.out_of_gamut = clip_to_gamut(specular.unclipped, specular.color);
    clip_to_gamut(f0, f0);
    clip_to_gamut(specular.f82, specular.f82);
    for (int c = 0; c < 3; c++)
        specular.f82_tint[c] =
            saturate(specular.f82[c] / (float)fresnel_schlick(f0[c], F82_COSINE));
    return specular;
}
