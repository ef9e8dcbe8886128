#include "cook/bake.h"

#include "base/text.h"
#include "mip/chain.h"

#include <math.h>

typedef struct {
    Surface *surface;
    const Settings *settings;
    bool srgb;
    bool cut_out; /* the texture holds an opacity that is not all opaque */
    const Signal *signals[QUANTITY_COUNT];
} Bake;

static bool holds(const TextureRecipe *recipe, Quantity quantity)
{
    for (int c = 0; c < recipe->channel_count; c++)
        if (recipe->channels[c].quantity == quantity)
            return true;
    return false;
}

/* A normal without its gloss carries a constant in that plane, so as not to grow to its size. */
static const Signal *lobe_signal(const Bake *bake, bool with_gloss)
{
    Surface *surface = bake->surface;
    const Profile *profile = &bake->settings->profile;
    LobeOptions options = {with_gloss ? bake->settings->method : METHOD_PLAIN, profile->model,
                           profile->gloss};
    const Rows *normals = surface_normals(surface, profile->green);
    const Rows *gloss = with_gloss ? surface_gloss(surface, profile->gloss, true)
                                   : rows_of_constant(&surface->arena, 1, 1, &(float){0}, 1);
    return signal_lobes(&surface->arena, surface->runtime->simd, normals, gloss,
                        surface->material->edges, &options);
}

static const Signal *plain_signal(const Bake *bake, Quantity quantity)
{
    Surface *surface = bake->surface;
    const Material *material = surface->material;
    const Rows *rows = quantity_rows(surface, quantity);
    if (!ROLES[QUANTITIES[quantity].role].is_color)
        return signal_data(&surface->arena, surface->runtime->simd, rows, material->filter,
                           quantity == QUANTITY_OPACITY ? material->alpha_cutoff : 0);
    const Rows *weight = bake->cut_out ? surface_opacity(surface) : NULL;
    ColorOptions options = {material->filter, material->edges, bake->srgb};
    if (bake->cut_out && !weight)
        return NULL;
    return signal_color(&surface->arena, surface->runtime->simd, rows, weight, &options);
}

static bool make_channel(Bake *bake, const TextureRecipe *recipe, int c, Channel *channel,
                         Error *error)
{
    ChannelRecipe wanted = recipe->channels[c];
    if (c >= recipe->channel_count) /* a lone channel is grey */
        wanted = recipe->channel_count == 1 && c != ALPHA
                     ? recipe->channels[0]
                     : (ChannelRecipe){QUANTITY_CONSTANT, 0, c == ALPHA ? 1.0f : 0.0f};
    if (wanted.quantity == QUANTITY_OPACITY && !bake->cut_out)
        wanted = (ChannelRecipe){QUANTITY_CONSTANT, 0, 1.0f};
    if (wanted.quantity == QUANTITY_GLOSS)
        wanted = (ChannelRecipe){QUANTITY_NORMAL, 3, 0}; /* the lobes' fourth plane */
    *channel = (Channel){NULL, wanted.plane, wanted.constant};
    if (wanted.quantity == QUANTITY_CONSTANT)
        return true;

    const Signal **signal = &bake->signals[wanted.quantity];
    if (!*signal)
        *signal = wanted.quantity == QUANTITY_NORMAL
                      ? lobe_signal(bake, holds(recipe, QUANTITY_GLOSS) ||
                                              normals_follow_gloss(bake->settings))
                      : plain_signal(bake, wanted.quantity);
    channel->signal = *signal;
    return surface_check(bake->surface, *signal, error);
}

static bool rgb_is_normal(const TextureRecipe *recipe)
{
    for (int c = RED; c <= BLUE; c++)
        if (c >= recipe->channel_count || recipe->channels[c].quantity != QUANTITY_NORMAL ||
            recipe->channels[c].plane != c)
            return false;
    return true;
}

static void warn_of_losses(const Bake *bake, const TextureRecipe *recipe, PixelFormat format)
{
    Surface *surface = bake->surface;
    if (bake->cut_out && recipe->channels[ALPHA].quantity == QUANTITY_OPACITY &&
        FORMATS[format].channels < 4 && format != FORMAT_BC1)
        notes_add(surface->notes, NOTE_WARNING, "alpha-dropped",
                  "%s has no alpha, so the opacity is left out; use bc3 or bc7",
                  FORMATS[format].name);
    if (format_is_float(format) || !holds(recipe, QUANTITY_EMISSIVE))
        return;
    const Map *map = &surface->material->maps[ROLE_EMISSIVE];
    const Image *image = map->path ? surface_image(surface, map) : NULL;
    for (int c = RED; c <= BLUE; c++)
        if (map->constant[c] > 1 ||
            (image && image->type == SAMPLE_F32 && !image_channel_within(image, c, -INFINITY, 1)))
            notes_add(surface->notes, NOTE_WARNING, "emission-clamped",
                      "emission above 1 is clamped in %s; scale it down and raise its strength in "
                      "the engine, or use bc6h",
                      FORMATS[format].name);
}

bool bake_texture(Surface *surface, const Settings *settings, const TextureRecipe *recipe,
                  Texture *texture, Error *error)
{
    Bake bake = {.surface = surface, .settings = settings};
    bake.cut_out = holds(recipe, QUANTITY_OPACITY) && !surface_is_opaque(surface);
    if (bake.cut_out && !material_has(surface->material, ROLE_OPACITY))
        notes_add(surface->notes, NOTE_INFERRED, "alpha-is-opacity",
                  "the albedo's alpha is its opacity");
    Chain chain = {.edges = surface->material->edges,
                   .skipped_levels = recipe->skipped_levels,
                   .levels = settings->levels,
                   .format = bake.cut_out ? recipe->format_with_alpha : recipe->format};
    warn_of_losses(&bake, recipe, chain.format);
    chain.srgb = bake.srgb = recipe->srgb && !format_is_float(chain.format);
    chain.encoding = (EncodeOptions){.quality = settings->quality,
                                     .normals = rgb_is_normal(recipe),
                                     .perceptual = settings->perceptual && recipe->srgb,
                                     .one_bit_alpha = bake.cut_out && chain.format == FORMAT_BC1};
    for (int c = 0; c < 4; c++)
        if (!make_channel(&bake, recipe, c, &chain.channels[c], error))
            return false;

    /* A texture of constants takes the material's size, or one block's if that is all constants. */
    chain_fit_signals(&chain);
    if (chain.width == 1 && chain.height == 1)
        surface_size(surface, &chain.width, &chain.height);
    if (chain.width == 0)
        chain.width = chain.height = min_int(BLOCK_SIDE << recipe->skipped_levels, 256);
    return surface_check(surface, &chain, error) &&
           chain_build(surface->runtime, &chain, texture, error);
}

bool bake_lobes(Surface *surface, const Settings *settings, Lobes *lobes, Error *error)
{
    Settings corrected = *settings;
    corrected.method = METHOD_TOKSVIG; /* for a normal map that had to be enlarged */
    const Signal *signal = lobe_signal(&(Bake){.surface = surface, .settings = &corrected}, true);
    return surface_check(surface, signal, error) &&
           signal_top_lobes(surface->runtime, signal, lobes, error);
}

bool note_clamped_gloss(Surface *surface, GlossEncoding encoding, double *share, Error *error)
{
    if (!surface_gloss_clamped(surface, encoding, share, error))
        return false;
    const char *unit = material_role_name(surface->material, ROLE_GLOSS);
    if (*share > 0 && encoding.unit <= UNIT_POWER)
        notes_add(surface->notes, NOTE_INFERRED, "gloss-clamped",
                  "%s of the %s lies outside the powers %s-%s, and is clamped",
                  percent_text(*share).text, unit, number_text(encoding.range.min, 6).text,
                  number_text(encoding.range.max, 6).text);
    else if (*share > 0)
        notes_add(surface->notes, NOTE_INFERRED, "gloss-clamped",
                  "%s of the %s lies outside 0-1, and is clamped", percent_text(*share).text, unit);
    return true;
}
