/* Materials over one another, with detail and cavities, to one new material. */
#ifndef BURNISH_COOK_LAYER_H
#define BURNISH_COOK_LAYER_H

#include "cook/authored.h"

enum { MOST_LAYERS = 16 };

typedef struct {
    Material material;
    Map mask; /* white where the layer covers; the base has none */
} Layer;

typedef struct {
    Layer layers[MOST_LAYERS]; /* the base first, which names the result */
    int count;
    Material detail; /* a normal map, and a gloss whose distance from 0.5 is added */
    float detail_tiles, detail_strength;
    Map cavity;
    float cavity_weight;
    bool cavity_into_specular;
    Destination to;
} Layering;

bool layer_materials(const Runtime *runtime, const Settings *settings, const Layering *layering,
                     Job *job, Error *error);

#endif
