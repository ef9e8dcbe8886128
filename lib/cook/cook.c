#include "cook/cook.h"

#include "cook/signals.h"
#include "material/gloss_clamp.h"

/* The chains of one cook, each with the place where its texture goes. */
typedef struct {
    Chain chains[MOST_CHAINS];
    Texture *destinations[MOST_CHAINS];
    int count;
} ChainList;

static void add_chain(ChainList *list, const Chain *chain, Texture *destination)
{
    list->chains[list->count] = *chain;
    list->destinations[list->count++] = destination;
}

static bool describe_texture(const CookRequest *request, Signals *signals, int texture,
                             CookedTexture *cooked, ChainList *list, Error *error)
{
    Chain chain;
    if (!signals_describe_chain(signals, texture, cooked, &chain, error))
        return false;
    add_chain(list, &chain, &cooked->texture);
    chain.format = format_is_float(chain.format) ? FORMAT_RGBA32F : FORMAT_RGBA16;
    if (request->keeps_references)
        add_chain(list, &chain, &cooked->reference);
    return true;
}

/* Those that hold the gloss go first, so that a texture of normals alone can share their signal. */
static bool describe_textures(const CookRequest *request, Signals *signals, CookedTexture *cooked,
                              ChainList *list, Error *error)
{
    for (int with_gloss = 1; with_gloss >= 0; with_gloss--) {
        for (int t = 0; t < MOST_TEXTURES; t++) {
            if (!(request->wanted & TEXTURE_BIT(t)) ||
                texture_holds(&request->recipe->contents[t], QUANTITY_GLOSS) != with_gloss)
                continue;
            if (!describe_texture(request, signals, t, &cooked[t], list, error))
                return false;
        }
    }
    return true;
}

/* Moves the list's first chain, and all others of its size, into `group`. */
static void take_one_size(ChainList *list, ChainList *group)
{
    int width = list->chains[0].width, height = list->chains[0].height, count = list->count;
    list->count = group->count = 0;
    for (int i = 0; i < count; i++) {
        Chain chain = list->chains[i];
        bool belongs = chain.width == width && chain.height == height;
        add_chain(belongs ? group : list, &chain, list->destinations[i]);
    }
}

static bool build_textures(const Runtime *runtime, ChainList *list, Error *error)
{
    while (list->count > 0) {
        ChainList group;
        Texture textures[MOST_CHAINS];
        take_one_size(list, &group);
        if (!chains_build(runtime, group.chains, group.count, textures, error))
            return false;
        for (int i = 0; i < group.count; i++)
            *group.destinations[i] = textures[i];
    }
    return true;
}

CookRequest cook_request(const Surface *surface, const Recipe *recipe)
{
    return (CookRequest){.runtime = surface->runtime,
                         .recipe = recipe,
                         .files = surface->material,
                         .sources = surface->sources,
                         .wanted = recipe_textures(recipe)};
}

static Signals begin_signals(const CookRequest *request, const Material *material)
{
    return (Signals){.recipe = request->recipe,
                     .surface = {.runtime = request->runtime,
                                 .material = material,
                                 .sources = request->sources}};
}

bool cook_textures(const CookRequest *request, CookedTexture cooked[MOST_TEXTURES], Error *error)
{
    Material material = recipe_material(request->recipe, request->files);
    Signals signals = begin_signals(request, &material);
    ChainList list = {.count = 0};
    bool ok = describe_textures(request, &signals, cooked, &list, error) &&
              build_textures(request->runtime, &list, error);
    arena_free(&signals.surface.arena);
    return ok;
}

void cooked_textures_free(CookedTexture cooked[MOST_TEXTURES])
{
    for (int t = 0; t < MOST_TEXTURES; t++) {
        texture_free(&cooked[t].texture);
        texture_free(&cooked[t].reference);
        notes_free(&cooked[t].notes);
    }
}

void recipe_add_sources(const Recipe *recipe, const Material *files, Sources *sources)
{
    for (int t = 0; t < MOST_TEXTURES; t++)
        sources_add_roles(sources, files, texture_roles(recipe, t));
}

bool note_clamped_gloss(Surface *surface, GlossEncoding encoding, double *share, Error *error)
{
    const Map *map = &surface->material->maps[ROLE_GLOSS];
    const Image *image = map->path ? surface_image(surface, map) : NULL;
    GlossConversion conversion = {
        .from = surface->material->gloss, .to = encoding, .to_scale = 1.0f};
    bool is_share = conversion.from.unit == UNIT_POWER && image && image->type != SAMPLE_F32;
    conversion.from_scale = is_share ? conversion.from.range.max : 1.0f;
    return gloss_note_clamping(surface, surface_role(surface, ROLE_GLOSS), conversion,
                               NOTE_INFERRED, share, error);
}

bool cook_top_lobes(const CookRequest *request, Lobes *lobes, Error *error)
{
    Material material = recipe_material(request->recipe, request->files);
    Signals signals = begin_signals(request, &material);
    /* Toksvig's correction counts even here, where a small normal map had to be enlarged. */
    const Signal *signal = signals_lobes(&signals, METHOD_TOKSVIG);
    bool ok = surface_check(&signals.surface, signal, error) &&
              signal_top_lobes(request->runtime, signal, lobes, error);
    arena_free(&signals.surface.arena);
    return ok;
}
