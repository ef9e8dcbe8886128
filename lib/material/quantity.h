/* What a texture's channel can hold, and which of a material's maps it comes from. */
#ifndef BURNISH_MATERIAL_QUANTITY_H
#define BURNISH_MATERIAL_QUANTITY_H

#include "material/surface.h"

typedef enum {
    QUANTITY_DIFFUSE,
    QUANTITY_BASECOLOR,
    QUANTITY_SPECULAR,
    QUANTITY_EMISSIVE,
    QUANTITY_NORMAL,
    QUANTITY_GLOSS,
    QUANTITY_OPACITY,
    QUANTITY_METALLIC,
    QUANTITY_OCCLUSION,
    QUANTITY_HEIGHT,
    QUANTITY_COUNT,
    QUANTITY_CONSTANT = QUANTITY_COUNT
} Quantity;

typedef struct {
    const char *name;
    Role role;      /* the map that holds it most directly */
    unsigned roles; /* a ROLE_BIT for each map that it may be computed from */
} QuantityInfo;

extern const QuantityInfo QUANTITIES[QUANTITY_COUNT];

/* Any but the normal and the gloss, which depend on the profile. NULL on failure, as in surface.h.
 */
const Rows *quantity_rows(Surface *surface, Quantity quantity);

/* Its `roles`, narrowed to those that it is computed from in this material's workflow. */
unsigned quantity_roles(const Material *material, Quantity quantity);

#endif
