/* The shading error (shading/appearance.h) of each level of a material's textures.
 *
 * The truth shades every source texel and then filters the light. An engine filters the level
 * bilinearly and then shades once. Both use the same filter, so blur costs nothing, and what
 * remains is what the mips and the compression did. The top level is compared texel by texel. */
#ifndef BURNISH_RENDER_SHADING_ERROR_H
#define BURNISH_RENDER_SHADING_ERROR_H

#include "render/look.h"
#include "shading/appearance.h"

/* Its weight is its opacity. */
ShadedTexel look_shaded_texel(const Look *look, Footprint footprint);

/* The levels are those of the largest texture. */
typedef struct {
    struct {
        int width, height;
        double codes;
    } levels[MOST_LEVELS];
    int count;
} ShadingError;

/* Only the top level of `source` is read. */
bool shading_error_measure(const Runtime *runtime, const Look *source, const Look *cooked,
                           ShadingError *result, Error *error);

/* Texel by texel, at the size of the source, which a smaller texture is magnified to. */
bool shading_error_of_top(const Runtime *runtime, const Look *source, const Look *cooked,
                          double *codes, Error *error);

#endif
