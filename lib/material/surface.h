/* A material's quantities as Rows, whichever workflow, units and sizes its maps came in.
 *
 * A function gives NULL on failure, and surface_check then says why. Constants are 1x1. */
#ifndef BURNISH_MATERIAL_SURFACE_H
#define BURNISH_MATERIAL_SURFACE_H

#include "material/sources.h"
#include "shading/gloss_kernels.h"

typedef struct {
    const Runtime *runtime;
    const Material *material;
    Sources *sources;
    Notes *notes;
    Arena arena; /* holds the rows; the owner frees it */
    bool pads;   /* fill each map where it is outside the mask, or clear */
    const Rows *padded[ROLE_COUNT];
    bool opacity_known, opaque;
    bool failed;
    Error failure;
} Surface;

/* Turns a NULL result into its error. */
bool surface_check(const Surface *surface, const void *result, Error *error);

/* The decoded image of a map that has a file. */
const Image *surface_image(Surface *surface, const Map *map);

/* Whether a role's file has compression noise. */
bool surface_is_lossy(Surface *surface, Role role);

/* `planes` planes of any map. A map with one channel or number repeats it. */
const Rows *surface_map(Surface *surface, const Map *map, int planes, Transfer transfer);

/* A role's map as it stands, or what stands in for it. Colours are linear. */
const Rows *surface_role(Surface *surface, Role role);

const Rows *surface_diffuse(Surface *surface);
const Rows *surface_specular(Surface *surface);
const Rows *surface_basecolor(Surface *surface);
const Rows *surface_metallic(Surface *surface);

/* The opacity map, or else the albedo's alpha. */
const Rows *surface_opacity(Surface *surface);
bool surface_is_opaque(Surface *surface);
Map surface_opacity_map(Surface *surface);

/* The normal map's planes as 0-1: two if it has only X and Y, else three. */
const Rows *surface_stored_normals(Surface *surface);

/* From -1..1 to 0-1. */
const Rows *rows_unsigned(Arena *arena, Simd simd, const Rows *normals);

/* Unit vectors, with Y the given way. */
const Rows *surface_normals(Surface *surface, Green green);

/* In an integer image, a power is stored as its share of the range's top. */
const Rows *surface_gloss(Surface *surface, GlossEncoding encoding, bool for_integer_image);

/* How the values of the gloss map, as surface_role gives them, convert to another encoding. */
GlossConversion surface_gloss_conversion(Surface *surface, GlossEncoding to);

/* The size of the largest of the maps that are among the sources, or 0x0 if there are none. */
void surface_size(Surface *surface, int *width, int *height);

#endif
