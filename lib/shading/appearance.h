/* What "looks the same" means in a number: the shading error.
 *
 * It is the RMS difference, in 8-bit display codes, between two surfaces under many pairs of a view
 * and a light. The pairs are drawn without regard to the surface. appearance_vector.h shades. */
#ifndef BURNISH_SHADING_APPEARANCE_H
#define BURNISH_SHADING_APPEARANCE_H

#include "base/simd.h"
#include "base/vec3.h"
#include "shading/gloss.h"

enum { TRIAL_COUNT = MOST_LANES };

/* Some pairs of a view and a light, in tangent space, laid out for the vector layer. */
typedef struct {
    float view[3][TRIAL_COUNT], light[3][TRIAL_COUNT], half[3][TRIAL_COUNT];
    float fresnel[TRIAL_COUNT]; /* Schlick's share of white, (1 - v.h)^5 */
    float size2[TRIAL_COUNT];   /* the light's size, as an addition to alpha squared */
} Trials;

/* The same seed gives the same trials on every system. */
void trials_draw(uint32_t seed, Trials *trials);

/* From 0 to 1. Each call moves the state on. */
float random_share(uint32_t *state);

/* One texel as it is shaded, and its weight among those that are averaged. */
typedef struct {
    Vec3 diffuse, specular;
    Vec3 normal; /* of unit length */
    float alpha2, occlusion;
    float weight;
} ShadedTexel;

/* In codes, over the trials. */
typedef struct {
    float mean_square;
    float mean; /* which a rare glint hardly moves */
} Difference;

/* Between the averaged light of some texels, whose weights add up to 1, and the light of the one
 * that stands for them. */
typedef Difference AppearanceComparer(LobeModel model, const Trials *trials,
                                      const ShadedTexel *texels, int count,
                                      const ShadedTexel *stand_in);
DECLARE_KERNEL(AppearanceComparer, compare_appearance);

/* How fast a grey texel's look changes, as mean squares of display codes. The first three are per
 * squared unit of linear colour, and so is occlusion. The others are for one whole nudge. */
typedef struct {
    float diffuse, f0, both;
    float occlusion;
    float normal, gloss;
} Sensitivity;

typedef struct {
    float normal; /* added to X */
    float alpha2; /* in place of the texel's */
} TexelNudge;

typedef void SensitivityMeter(LobeModel model, const Trials *trials, int count,
                              const ShadedTexel *texel, TexelNudge nudge, Sensitivity *result);
DECLARE_KERNEL(SensitivityMeter, measure_sensitivity);

#endif
