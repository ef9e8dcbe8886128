/* The job of `layer`: lays materials over one another, adds detail and cavities, and writes the
 * result as one new material. */
#ifndef BURNISH_JOBS_LAYER_H
#define BURNISH_JOBS_LAYER_H

#include "author/layering.h"
#include "jobs/convert.h"

enum { MOST_LAYERS = 16 };

typedef struct {
    Material material;
    Map mask; /* white where the layer covers; the base has none */
} Layer;

typedef struct {
    Layer layers[MOST_LAYERS]; /* the base first, which names the result */
    int count;
    Material detail;
    float detail_tiles, detail_strength;
    Cavity cavity;
    Destination to;
} Layering;

static inline bool layering_has_detail(const Layering *layering)
{
    return material_has(&layering->detail, ROLE_NORMAL) ||
           material_has(&layering->detail, ROLE_GLOSS);
}

bool layer_materials(const Runtime *runtime, const Settings *settings, const Layering *layering,
                     Job *job, Error *error);

#endif
