/* How much of a uniform sky a shading model's specular term reflects. Across runs n.v, and down the
 * model's stored value, gloss or roughness, each from 0 to 1 at the texels' middles. */
#ifndef BURNISH_LIGHT_BRDF_TABLE_H
#define BURNISH_LIGHT_BRDF_TABLE_H

#include "base/runtime.h"
#include "image/image.h"
#include "shading/brdf.h"

typedef enum {
    TABLE_SPLIT_SUM, /* Karis 2013: F0 * red + green, under Schlick's Fresnel */
    TABLE_AMBIENT,   /* Gotanda 2010: grey, in a slice for each F0, under the model's own Fresnel */
} BrdfTable;

extern const Names BRDF_TABLE_NAMES;

/* A new float RGB image, with any slices one below another. */
bool brdf_table_build(const Runtime *runtime, const Shading *shading, PowerRange range,
                      BrdfTable kind, int size, int samples, Image *image, Error *error);

#endif
