/* The five ways of writing how wide a highlight is. gloss_vector.h holds the formulas. */
#ifndef BURNISH_SHADING_GLOSS_H
#define BURNISH_SHADING_GLOSS_H

#include "base/names.h"

typedef enum {
    UNIT_GLOSS,      /* s in 0-1, for the power min * (max / min)^s */
    UNIT_POWER,      /* the Blinn-Phong exponent, 2 / alpha^2 - 2 */
    UNIT_ROUGHNESS,  /* perceptual: alpha = roughness^2 */
    UNIT_SMOOTHNESS, /* 1 - roughness */
    UNIT_ALPHA,      /* the width of a GGX or Beckmann distribution */
    UNIT_COUNT
} GlossUnit;

typedef enum { MODEL_BLINN_PHONG, MODEL_GGX } LobeModel;

extern const Names GLOSS_UNIT_NAMES, LOBE_MODEL_NAMES;

/* Engines clamp roughness about here, at 0.045, to keep the peak finite. */
#define LEAST_ALPHA2 4.1e-6f

typedef struct {
    float min, max;
} PowerRange;

#define DEFAULT_POWER_RANGE ((PowerRange){2.0f, 2048.0f})

typedef struct {
    GlossUnit unit;
    PowerRange range; /* used by UNIT_GLOSS alone */
} GlossEncoding;

#define AS_ROUGHNESS ((GlossEncoding){UNIT_ROUGHNESS, DEFAULT_POWER_RANGE})

bool power_range_check(PowerRange range, Error *error);

/* Reads "MIN:MAX". */
bool power_range_parse(const char *text, PowerRange *range, Error *error);

/* Whether a value lies in its unit's domain: 0-1, or for a power anything from 0 up. */
bool gloss_check_value(double value, GlossUnit unit, Error *error);

/* A perfect mirror has infinite power. `clamped`, which may be NULL, tells whether the result had
 * to be brought into the power range. */
float gloss_convert(float value, GlossEncoding from, GlossEncoding to, bool *clamped);

float gloss_to_alpha2(float value, GlossEncoding encoding);
float alpha2_to_power(float alpha2);

/* What a model's textures store: gloss for Blinn-Phong, roughness for GGX. */
GlossUnit lobe_model_unit(LobeModel model);

#endif
