#include "size/subject.h"

bool quantity_is_shaded(Quantity quantity)
{
    return quantity != QUANTITY_EMISSIVE && quantity != QUANTITY_HEIGHT &&
           quantity != QUANTITY_OPACITY && quantity != QUANTITY_CONSTANT;
}

bool stores_spare_z(const TextureRecipe *recipe)
{
    return recipe->channel_count == 2 && recipe->channels[RED].quantity == QUANTITY_NORMAL &&
           recipe->channels[GREEN].quantity == QUANTITY_NORMAL;
}

bool texture_is_shaded(const SizeSubject *subject, int texture)
{
    const TextureRecipe *recipe = &subject->profile->textures[texture];
    for (int c = 0; c < recipe->channel_count; c++)
        if (quantity_is_shaded(recipe->channels[c].quantity))
            return true;
    return false;
}

Image reference_level(const SizeSubject *subject, int texture, int level)
{
    const Texture *reference = subject->textures[texture].reference;
    level = clamp_int(level, 0, reference->levels - 1);
    return (Image){.width = level_size(reference->width, level),
                   .height = level_size(reference->height, level),
                   .channels = 4,
                   .type = FORMATS[reference->format].decoded,
                   .pixels = texture_level(reference, 0, level)};
}

int first_material_level(const SizeSubject *subject, TextureGroup group, int texture)
{
    int most = 0;
    FOR_EACH_IN_GROUP (t, group)
        most = max_int(most, subject->textures[t].reference->levels);
    return most - subject->textures[texture].reference->levels;
}

LevelImages reference_images(const SizeSubject *subject, TextureGroup group, int material_level)
{
    LevelImages level = {0};
    FOR_EACH_IN_GROUP (t, group)
        level.images[t] =
            reference_level(subject, t, material_level - first_material_level(subject, group, t));
    return level;
}
