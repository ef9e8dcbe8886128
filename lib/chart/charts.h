/* Reference charts, drawn from a profile and the catalogue. Each stages the file that its options
 * name. */
#ifndef BURNISH_CHART_CHARTS_H
#define BURNISH_CHART_CHARTS_H

#include "chart/page.h"
#include "optics/spectrum.h"

typedef struct {
    const char *name;
    const char *group; /* swatches of one group must be next to one another */
    float linear[3];
    float range[2]; /* of an albedo that has one; else zeros */
    Spot middle;    /* the chart sets it, in pixels of the file */
} Swatch;

typedef enum { SWATCHES_SPECULAR, SWATCHES_ALBEDO } SwatchKind;

bool chart_swatches(const PageOptions *options, SwatchKind kind, Swatch *swatches, int count,
                    Outputs *outputs, Error *error);

/* GIMP's and Krita's .gpl, or Adobe's .ase. */
bool is_palette_name(const char *path);
bool palette_stage(Outputs *outputs, const char *path, const char *title, const Swatch *swatches,
                   int count, Error *error);

enum { MOST_GLOSS_STEPS = 36 };

/* Fills in `steps` swatches, all but their names. The chart's last row gives the mip that each step
 * reads in a prefiltered sky of `sky_levels` levels. */
bool chart_gloss(const PageOptions *options, int steps, int sky_levels, Swatch *swatches,
                 Outputs *outputs, Error *error);

typedef struct {
    const char *name;
    IndexSpectrum spectrum;
} NamedSpectrum;

bool chart_fresnel(const PageOptions *options, const NamedSpectrum *materials, int count,
                   Outputs *outputs, Error *error);

#endif
