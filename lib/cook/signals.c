#include "cook/signals.h"

#include <math.h>

enum { GLOSS_PLANE = 3 }; /* of a signal from signal_lobes */

static const Signal *lobes_with(Signals *signals, const Rows *gloss, MipMethod method)
{
    Surface *surface = &signals->surface;
    LobeOptions options = signals->recipe->lobes;
    options.method = method;
    return signal_lobes(&surface->arena, surface->runtime->simd,
                        surface_normals(surface, signals->recipe->green), gloss,
                        surface->material->edges, &options);
}

const Signal *signals_lobes(Signals *signals, MipMethod method)
{
    const Rows *gloss = surface_gloss(&signals->surface, signals->recipe->lobes.stored, true);
    return lobes_with(signals, gloss, method);
}

/* Each texture builds its own signals, so as to get its own notes about the maps. Where an earlier
 * texture built the same signal, that one is used. */
static const Signal *first_built(const Signal **first, const Signal *built)
{
    if (!*first)
        *first = built;
    return built ? *first : NULL;
}

static const Signal *normal_signal(Signals *signals, const TextureContents *contents)
{
    const Recipe *recipe = signals->recipe;
    if (texture_holds(contents, QUANTITY_GLOSS) || normals_follow_gloss(recipe))
        return first_built(&signals->lobes, signals_lobes(signals, recipe->lobes.method));

    /* This texture has no gloss, so use a 1x1 placeholder: a larger gloss map must not enlarge the
     * normal map. */
    const Rows *no_gloss = rows_of_constant(&signals->surface.arena, 1, 1, &(float){0}, 1);
    const Signal *alone = lobes_with(signals, no_gloss, METHOD_PLAIN);
    const Signal *both = signals->lobes;
    if (alone && both && both->carried->width == alone->carried->width &&
        both->carried->height == alone->carried->height)
        return both;
    return first_built(&signals->plain[QUANTITY_NORMAL], alone);
}

static const Signal *data_signal(Signals *signals, Quantity quantity)
{
    Surface *surface = &signals->surface;
    const Material *material = surface->material;
    float cutoff = quantity == QUANTITY_OPACITY ? material->alpha_cutoff : 0;
    const Signal *built = signal_data(&surface->arena, surface->runtime->simd,
                                      quantity_rows(surface, quantity), material->filter, cutoff);
    return first_built(&signals->plain[quantity], built);
}

static const Signal *color_signal(Signals *signals, Quantity quantity, bool is_cut_out, bool srgb)
{
    Surface *surface = &signals->surface;
    const Rows *color = quantity_rows(surface, quantity);
    const Rows *weight = is_cut_out ? surface_opacity(surface) : NULL;
    if (is_cut_out && !weight)
        return NULL;
    ColorOptions options = {surface->material->filter, surface->material->edges, false};
    const Signal *built =
        signal_color(&surface->arena, surface->runtime->simd, color, weight, &options);
    const Signal **first = is_cut_out ? &signals->weighted[quantity] : &signals->plain[quantity];
    return signal_stored_as(&surface->arena, first_built(first, built), srgb);
}

/* What a texture's channel holds, which may be beyond those that the profile lists. */
static ChannelRecipe channel_contents(const TextureContents *contents, int c, bool is_cut_out)
{
    const ChannelRecipe zero = {QUANTITY_CONSTANT, 0, 0.0f}, one = {QUANTITY_CONSTANT, 0, 1.0f};
    ChannelRecipe wanted = contents->channels[c];
    if (c >= contents->channel_count && c == ALPHA)
        return one;
    if (c >= contents->channel_count) /* a texture of one channel is grey */
        wanted = contents->channel_count == 1 ? contents->channels[0] : zero;
    return wanted.quantity == QUANTITY_OPACITY && !is_cut_out ? one : wanted;
}

static bool describe_channel(Signals *signals, const TextureContents *contents, int c,
                             bool is_cut_out, Chain *chain, Error *error)
{
    ChannelRecipe wanted = channel_contents(contents, c, is_cut_out);
    Channel *channel = &chain->channels[c];
    *channel = (Channel){NULL, wanted.plane, wanted.constant};
    if (wanted.quantity == QUANTITY_CONSTANT)
        return true;

    for (int earlier = 0; earlier < c && !channel->signal; earlier++)
        if (channel_contents(contents, earlier, is_cut_out).quantity == wanted.quantity)
            channel->signal = chain->channels[earlier].signal;
    if (wanted.quantity == QUANTITY_GLOSS)
        channel->plane = GLOSS_PLANE;
    if (channel->signal)
        return true;

    if (wanted.quantity == QUANTITY_NORMAL || wanted.quantity == QUANTITY_GLOSS)
        channel->signal = normal_signal(signals, contents);
    else if (ROLES[QUANTITIES[wanted.quantity].role].is_color)
        channel->signal = color_signal(signals, wanted.quantity, is_cut_out, chain->srgb);
    else
        channel->signal = data_signal(signals, wanted.quantity);
    return surface_check(&signals->surface, channel->signal, error);
}

static bool rgb_is_normal(const TextureContents *contents)
{
    for (int c = RED; c <= BLUE; c++)
        if (c >= contents->channel_count || contents->channels[c].quantity != QUANTITY_NORMAL ||
            contents->channels[c].plane != c)
            return false;
    return true;
}

static bool emission_passes_one(Surface *surface)
{
    const Map *map = &surface->material->maps[ROLE_EMISSIVE];
    const Image *image = map->path ? surface_image(surface, map) : NULL;
    for (int c = RED; c <= BLUE; c++) {
        if (map->constant[c] > 1)
            return true;
        if (image && image->type == SAMPLE_F32 && !image_channel_within(image, c, -INFINITY, 1))
            return true;
    }
    return false;
}

static void note_losses(Surface *surface, const TextureContents *contents, bool is_cut_out,
                        PixelFormat format)
{
    if (is_cut_out && contents->channels[ALPHA].quantity == QUANTITY_OPACITY &&
        FORMATS[format].channels < 4 && format != FORMAT_BC1)
        notes_add(surface->notes, NOTE_WARNING, "alpha-dropped",
                  "%s has no alpha, so the opacity is left out; use bc3 or bc7",
                  FORMATS[format].name);
    if (!format_is_float(format) && texture_holds(contents, QUANTITY_EMISSIVE) &&
        emission_passes_one(surface))
        notes_add(surface->notes, NOTE_WARNING, "emission-clamped",
                  "emission above 1 is clamped in %s; scale it down and raise its strength in "
                  "the engine, or use bc6h",
                  FORMATS[format].name);
}

/* A texture of constants takes the material's size, or one block's if every map is a constant. */
static void choose_size(Surface *surface, Chain *chain)
{
    chain_fit_signals(chain);
    if (chain->width == 1 && chain->height == 1)
        surface_size(surface, &chain->width, &chain->height);
    if (chain->width == 0)
        chain->width = chain->height = min_int(BLOCK_SIDE << chain->skipped_levels, 256);
}

bool signals_describe_chain(Signals *signals, int texture, CookedTexture *cooked, Chain *chain,
                            Error *error)
{
    const TextureContents *contents = &signals->recipe->contents[texture];
    const TextureStorage *storage = &signals->recipe->storage[texture];
    Surface *surface = &signals->surface;
    surface->notes = &cooked->notes;
    bool is_cut_out = texture_holds(contents, QUANTITY_OPACITY) && !surface_is_opaque(surface);
    if (is_cut_out && !material_has(surface->material, ROLE_OPACITY))
        notes_add(surface->notes, NOTE_INFERRED, "alpha-is-opacity",
                  "the albedo's alpha is its opacity");
    cooked->is_cut_out = is_cut_out;

    PixelFormat format = is_cut_out ? storage->format_with_alpha : storage->format;
    note_losses(surface, contents, is_cut_out, format);
    *chain = (Chain){.edges = surface->material->edges,
                     .skipped_levels = contents->skipped_levels,
                     .levels = storage->levels,
                     .format = format,
                     .srgb = storage->srgb && !format_is_float(format),
                     .encoding = {.quality = storage->quality,
                                  .normals = rgb_is_normal(contents),
                                  .perceptual = storage->perceptual,
                                  .one_bit_alpha = is_cut_out && format == FORMAT_BC1}};
    for (int c = 0; c < 4; c++)
        if (!describe_channel(signals, contents, c, is_cut_out, chain, error))
            return false;
    choose_size(surface, chain);
    return surface_check(surface, chain, error);
}
