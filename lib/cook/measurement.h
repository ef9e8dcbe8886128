/* Measures textures against what they were made from, level by level. */
#ifndef BURNISH_COOK_MEASUREMENT_H
#define BURNISH_COOK_MEASUREMENT_H

#include "cook/cook.h"
#include "mip/fidelity.h"

typedef struct {
    Fidelity levels[MOST_LEVELS];
    int count;
} Measurement;

/* Of two textures with the same size and faces. Compares the levels that both have. */
bool measure_levels(const Runtime *runtime, const Texture *wanted, const Texture *got,
                    Comparing how, Measurement *measurement, Error *error);

/* How to compare one of a recipe's textures with its reference. */
Comparing recipe_comparing(const Recipe *recipe, int texture, bool is_cut_out);

/* Measures each wanted texture against its reference. The highlight error goes with the texture
 * that holds the gloss. */
bool measure_cooked(const CookRequest *request, const CookedTexture cooked[MOST_TEXTURES],
                    Measurement measurements[MOST_TEXTURES], Error *error);

#endif
