/* A complex index of refraction across the visible range, and the colour that it reflects. */
#ifndef BURNISH_OPTICS_SPECTRUM_H
#define BURNISH_OPTICS_SPECTRUM_H

#include "color/cie.h"

typedef struct {
    double n[SPECTRUM_SAMPLES], k[SPECTRUM_SAMPLES];
} IndexSpectrum;

typedef enum { CLASS_DIELECTRIC, CLASS_GEM, CLASS_SEMICONDUCTOR, CLASS_METAL } OpticalClass;

extern const Names OPTICAL_CLASS_NAMES;

void spectrum_set_constant(IndexSpectrum *spectrum, double n, double k);

/* Unclipped linear RGB. `medium` is NULL for air; its k is not used. */
void spectrum_reflect(const IndexSpectrum *spectrum, const IndexSpectrum *medium, double cosine,
                      const ColorWeights *weights, float rgb[3]);

/* From air, head on. */
double spectrum_luminance(const IndexSpectrum *spectrum, const ColorWeights *weights);
OpticalClass spectrum_class(const IndexSpectrum *spectrum, const ColorWeights *weights);

#define LEAST_GEM_F0 0.06

/* From brightness alone, where no index is known. */
OpticalClass class_of_f0(double luminance);

/* What an artist needs of a material. Colours are linear. */
typedef struct {
    float unclipped[3], color[3]; /* at the angle asked for */
    bool out_of_gamut;
    float f82[3];
    float f82_tint[3]; /* OpenPBR's specular_color: F82 over Schlick's value there, at most 1 */
} Specular;

Specular spectrum_specular(const IndexSpectrum *spectrum, const IndexSpectrum *medium,
                           double cosine, const ColorWeights *weights);

#endif
