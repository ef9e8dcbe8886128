#include "cook/looks.h"

/* Deep enough that a smooth highlight does not band. */
static void store_uncompressed(Recipe *recipe)
{
    recipe->tolerance = 0;
    for (int t = 0; t < MOST_TEXTURES; t++) {
        TextureStorage *storage = &recipe->storage[t];
        if (format_is_float(storage->format))
            storage->format = FORMAT_RGBA32F;
        else
            storage->format = storage->srgb ? FORMAT_RGBA8 : FORMAT_RGBA16;
        storage->format_with_alpha = storage->format;
    }
}

bool cook_look(const CookRequest *request, Look *look, Notes *notes, Error *error)
{
    Recipe recipe = *request->recipe;
    store_uncompressed(&recipe);
    CookRequest uncompressed = *request;
    uncompressed.recipe = &recipe;
    uncompressed.keeps_references = false;
    CookedTexture cooked[MOST_TEXTURES] = {0};
    bool ok = cook_textures(&uncompressed, cooked, error);
    for (int t = 0; ok && t < MOST_TEXTURES; t++) {
        if (!(request->wanted & TEXTURE_BIT(t)))
            continue;
        if (notes)
            notes_append(notes, &cooked[t].notes);
        ok = look_set_texture(request->runtime, look, t, &cooked[t].texture, error);
        texture_free(&cooked[t].texture);
    }
    cooked_textures_free(cooked);
    return ok;
}

bool measure_shading(const CookRequest *request, const Look *cooked, ShadingError *result,
                     Error *error)
{
    Recipe top_levels = *request->recipe;
    top_levels.max_size = 0;
    for (int t = 0; t < MOST_TEXTURES; t++) {
        top_levels.contents[t].skipped_levels = 0;
        top_levels.storage[t].levels = 1;
    }
    CookRequest for_source = *request;
    for_source.recipe = &top_levels;
    Look source;
    look_begin(&source, cooked->profile, cooked->edges);
    bool ok = cook_look(&for_source, &source, NULL, error) &&
              shading_error_measure(request->runtime, &source, cooked, result, error);
    look_free(&source);
    return ok;
}

bool measure_cooked_shading(const CookRequest *request, const Profile *profile,
                            const CookedTexture cooked[MOST_TEXTURES], ShadingError *result,
                            Error *error)
{
    Look look;
    look_begin(&look, profile, request->recipe->surface.edges);
    bool ok = true;
    for (int t = 0; ok && t < MOST_TEXTURES; t++)
        if (request->wanted & TEXTURE_BIT(t))
            ok = look_set_texture(request->runtime, &look, t, &cooked[t].texture, error);
    ok = ok && measure_shading(request, &look, result, error);
    look_free(&look);
    return ok;
}
