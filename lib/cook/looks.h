/* Cooks a material straight into a Look, to be drawn or measured. */
#ifndef BURNISH_COOK_LOOKS_H
#define BURNISH_COOK_LOOKS_H

#include "cook/cook.h"
#include "render/shading_error.h"

/* Fills a look that has begun with the request's textures, uncompressed. `notes` may be NULL. */
bool cook_look(const CookRequest *request, Look *look, Notes *notes, Error *error);

/* Measures `cooked` against the material's maps at their full size. */
bool measure_shading(const CookRequest *request, const Look *cooked, ShadingError *result,
                     Error *error);

/* The same, for textures that have just been cooked. */
bool measure_cooked_shading(const CookRequest *request, const Profile *profile,
                            const CookedTexture cooked[MOST_TEXTURES], ShadingError *result,
                            Error *error);

#endif
