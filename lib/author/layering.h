/* Changes an authored material by laying another over it, tiling detail across it, or baking in
 * cavities. The rows go into the arena of the surface that is given. */
#ifndef BURNISH_AUTHOR_LAYERING_H
#define BURNISH_AUTHOR_LAYERING_H

#include "author/authored.h"

/* Lays the surface over the stack where the mask is white. The mask is first multiplied by the
 * surface's opacity, and the result is opaque wherever the surface covers it. */
bool authored_cover(Authored *stack, Surface *surface, const Map *mask_map, LobeModel model,
                    Error *error);

typedef struct {
    float tiles, strength;
    int width, height; /* of the result */
} DetailOptions;

/* Tiles the surface's normal and gloss maps across the stack. A detail gloss of 0.5 changes
 * nothing, and other values add their distance from 0.5. */
bool authored_add_detail(Authored *stack, Surface *surface, DetailOptions options, LobeModel model,
                         Error *error);

typedef struct {
    Map map;
    float weight;
    bool into_specular;
} Cavity;

/* Darkens the diffuse or the specular colour by the cavity map. */
bool authored_bake_cavity(Authored *stack, Surface *surface, const Cavity *cavity, Error *error);

#endif
