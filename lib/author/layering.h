/* Changes an authored material by laying another over it, tiling detail across it, or baking in
 * cavities. The rows go into the arena of the surface that is given. */
#ifndef BURNISH_AUTHOR_LAYERING_H
#define BURNISH_AUTHOR_LAYERING_H

#include "author/authored.h"

/* A layer's own opacity thins its mask, and where it covers, the result is opaque. */
bool authored_cover(Authored *stack, Surface *surface, const Map *mask_map, LobeModel model,
                    Error *error);

typedef struct {
    float tiles, strength;
    int width, height; /* of the result */
} DetailOptions;

/* The surface's normal map, and a gloss whose distance from 0.5 is added. */
bool authored_add_detail(Authored *stack, Surface *surface, DetailOptions options, LobeModel model,
                         Error *error);

typedef struct {
    Map map;
    float weight;
    bool into_specular;
} Cavity;

bool authored_bake_cavity(Authored *stack, Surface *surface, const Cavity *cavity, Error *error);

#endif
