#include "cook/signals.h"

#include "base/text.h"
#include "material/cut_out.h"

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
    float cutoff = quantity == QUANTITY_OPACITY ? signals->alpha_cutoff : 0;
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

/* The first three channels of an image of data, as they are stored. */
static const Signal *lone_data_signal(Surface *surface)
{
    const Material *material = surface->material;
    const Rows *rows = surface_map(surface, &material->maps[ROLE_ALBEDO], 3, TRANSFER_NONE);
    return signal_data(&surface->arena, surface->runtime->simd, rows, material->filter, 0);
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
    else if (wanted.quantity == QUANTITY_BASECOLOR &&
             signals->recipe->surface.lone_image == LONE_DATA)
        channel->signal = lone_data_signal(&signals->surface);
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

/* Warns if a float map has values that an integer format cannot hold. */
static void note_clipped_range(Surface *surface, Role role, const char *code, const char *remedy)
{
    const Map *map = &surface->material->maps[role];
    const Image *image = map->path ? surface_image(surface, map) : NULL;
    if (!image || image->type != SAMPLE_F32)
        return;
    float least = INFINITY, most = -INFINITY;
    for (int p = 0; p < ROLES[role].planes; p++) {
        int channel = map->count ? map->channels[min_int(p, map->count - 1)] : p;
        for (int y = 0; y < image->height; y++) {
            for (int x = 0; x < image->width; x++) {
                float value = image_sample(image, x, y, channel);
                least = value < least ? value : least;
                most = value > most ? value : most;
            }
        }
    }
    const float half_a_code = 0.5f / 255;
    if (least < -half_a_code || most > 1 + half_a_code)
        notes_add_about(
            surface->notes, map_note_file(map), NOTE_WARNING, code,
            "{file}: its values run from %s to %s, and those outside 0-1 are clipped; %s",
            number_text(least, 4).text, number_text(most, 4).text, remedy);
}

static void note_clipping(Signals *signals, const TextureContents *contents, PixelFormat format)
{
    if (format_is_float(format))
        return;
    if (texture_holds(contents, QUANTITY_HEIGHT))
        note_clipped_range(
            &signals->surface, ROLE_HEIGHT, "height-clipped",
            "export it normalised to 0-1, or store height as rgba16f in the profile");
    if (signals->recipe->surface.lone_image)
        note_clipped_range(&signals->surface, ROLE_ALBEDO, "image-clipped",
                           "give its override the format rgba16f");
}

/* For a texture that holds an opacity which is not all opaque. */
static void choose_alpha_cutoff(Signals *signals)
{
    Surface *surface = &signals->surface;
    const SurfaceRecipe *recipe = &signals->recipe->surface;
    signals->alpha_cutoff = recipe->alpha_cutoff;
    if (!material_has(surface->material, ROLE_OPACITY) && !recipe->lone_image)
        notes_add(surface->notes, NOTE_INFERRED, "alpha-is-opacity",
                  "the albedo's alpha is its opacity");
    Map map = surface_opacity_map(surface);
    const Image *image = recipe->finds_cut_out && map.path ? surface_image(surface, &map) : NULL;
    if (!image || !channel_is_cut_out(image, map.channels[0]))
        return;
    signals->alpha_cutoff = USUAL_ALPHA_CUTOFF;
    notes_add_about(surface->notes, map_note_file(&map), NOTE_INFERRED, "cut-out-found",
                    "{name} is a cut-out, so every level keeps its coverage at an alpha test of "
                    "0.5; if it is blended, use --alpha-cutoff 0");
}

static void note_losses(Surface *surface, const TextureContents *contents, bool is_cut_out,
                        PixelFormat format, bool one_bit_alpha)
{
    if (is_cut_out && contents->channels[ALPHA].quantity == QUANTITY_OPACITY &&
        FORMATS[format].channels < 4 && !one_bit_alpha)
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
    if (is_cut_out)
        choose_alpha_cutoff(signals);
    cooked->is_cut_out = is_cut_out;

    PixelFormat format = is_cut_out ? storage->format_with_alpha : storage->format;
    /* BC1 makes a clear texel black, which would wipe out data. */
    bool one_bit_alpha =
        is_cut_out && format == FORMAT_BC1 && signals->recipe->surface.lone_image != LONE_DATA;
    note_losses(surface, contents, is_cut_out, format, one_bit_alpha);
    note_clipping(signals, contents, format);
    *chain = (Chain){.edges = surface->material->edges,
                     .skipped_levels = contents->skipped_levels,
                     .levels = storage->levels,
                     .format = format,
                     .srgb = storage->srgb && !format_is_float(format),
                     .flip = storage->flipped & FORMAT_BIT(format),
                     .encoding = {.quality = storage->quality,
                                  .normals = rgb_is_normal(contents),
                                  .perceptual = storage->perceptual,
                                  .one_bit_alpha = one_bit_alpha}};
    for (int c = 0; c < 4; c++)
        if (!describe_channel(signals, contents, c, is_cut_out, chain, error))
            return false;
    choose_size(surface, chain);
    chain_limit_size(chain, signals->recipe->max_size);
    return surface_check(surface, chain, error);
}
