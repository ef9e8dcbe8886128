/* What a model's textures need before and after a cook: sides that are multiples of 4, as
 * KHR_texture_basisu asks, and values without the material's factors. */
#ifndef BURNISH_MODEL_RESHAPE_H
#define BURNISH_MODEL_RESHAPE_H

#include "model/group_recipe.h"

/* Replaces a part's image, if need be, with one whose top level will be whole blocks. */
bool reshape_image(const Runtime *runtime, const GroupRecipe *recipe, GroupPart part, Image *image,
                   Error *error);

/* Replaces a part's cooked texture, if need be, with one that is divided by its divisors, is whole
 * blocks, and has this format. */
bool reshape_texture(const Runtime *runtime, const GroupRecipe *recipe, GroupPart part,
                     PixelFormat format, Texture *texture, Error *error);

#endif
