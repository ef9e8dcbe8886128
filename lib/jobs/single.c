#include "jobs/single.h"

#include "cook/cook.h"
#include "material/gloss_clamp.h"
#include "pipeline/texture_output.h"

void lobe_chain_recipe(const Settings *settings, const Material *material, PixelFormat format,
                       Recipe *recipe)
{
    Settings alone = *settings;
    alone.method = (int)settings_method(settings, METHOD_TOKSVIG);
    alone.profile.texture_count = 1;
    alone.profile.textures[0] = (TextureRecipe){.channels = {{QUANTITY_NORMAL, 0, 0},
                                                             {QUANTITY_NORMAL, 1, 0},
                                                             {QUANTITY_NORMAL, 2, 0},
                                                             {QUANTITY_GLOSS, 0, 0}},
                                                .channel_count = 4,
                                                .format = format,
                                                .format_with_alpha = format};
    recipe_resolve(&alone, material, recipe);
}

SampleType deepest_source(Surface *surface)
{
    SampleType deepest = SAMPLE_U8;
    for (int i = 0; i < surface->sources->count; i++) {
        const Image *image =
            surface_image(surface, &(Map){.path = surface->sources->items[i].path});
        if (image && image->type > deepest)
            deepest = image->type;
    }
    return deepest;
}

void note_turned_green(const Profile *profile, const Material *material, Notes *notes)
{
    if (material->green != profile->green)
        notes_add(notes, NOTE_INFERRED, "green-turned",
                  "green is turned from %s to the profile's %s; --green says which way the "
                  "source's points",
                  names_at(&GREEN_NAMES, (int)material->green),
                  names_at(&GREEN_NAMES, (int)profile->green));
}

typedef struct {
    const Settings *settings;
    int format;
    const char *output;
    Job *job;
} LobeChain;

static bool make_lobe_chain(Surface *surface, void *context, Error *error)
{
    const LobeChain *chain = context;
    const Profile *profile = &chain->settings->profile;
    PixelFormat format = (PixelFormat)chain->format;
    if (chain->format < 0)
        format = texture_output_format(chain->output, FORMAT_BC3, deepest_source(surface));
    Recipe recipe;
    lobe_chain_recipe(chain->settings, surface->material, format, &recipe);

    CookRequest request = cook_request(surface, &recipe);
    CookedTexture cooked[MOST_TEXTURES] = {0};
    double clamped_share;
    bool ok = cook_textures(&request, cooked, error);
    notes_append(surface->notes, &cooked[0].notes);
    ok = ok && note_clamped_gloss(surface, profile->gloss, &clamped_share, error) &&
         job_stage_texture(surface->runtime, chain->job, chain->output, &cooked[0].texture,
                           CONTENT_DATA, profile->packaging, error);
    cooked_textures_free(cooked);
    return ok;
}

bool write_lobe_chain(const Runtime *runtime, const Settings *settings, const Material *material,
                      int format, const char *output, Job *job, Error *error)
{
    if (format >= 0 && FORMATS[format].channels < 4)
        return FAIL(error, "%s has no alpha to hold the gloss; use bc3 or an rgba format",
                    FORMATS[format].name);
    Sources sources = {0};
    sources_add_roles(&sources, material, QUANTITIES[QUANTITY_GLOSS].roles);
    note_turned_green(&settings->profile, material, &job->notes);
    LobeChain chain = {settings, format, output, job};
    return texture_output_check(output, error) &&
           job_run(runtime, material, &sources, make_lobe_chain, &chain, job, error);
}

typedef struct {
    GlossEncoding to;
    int type;
    const char *output;
    double *clamped_share;
    Job *job;
} GlossImage;

static bool make_gloss_image(Surface *surface, void *context, Error *error)
{
    const GlossImage *request = context;
    SampleType type = request->type >= 0 ? (SampleType)request->type : deepest_source(surface);
    if (!image_output_type(request->output, type, &type, error))
        return false;
    const Rows *rows = surface_gloss(surface, request->to, type != SAMPLE_F32);
    Image image = {0};
    bool ok = surface_check(surface, rows, error) &&
              rows_to_image(surface->runtime, rows, type, &image, error) &&
              note_clamped_gloss(surface, request->to, request->clamped_share, error) &&
              job_stage_image(request->job, request->output, &image, error);
    image_free(&image);
    return ok;
}

bool write_gloss_image(const Runtime *runtime, const Material *material, GlossEncoding to, int type,
                       const char *output, double *clamped_share, Job *job, Error *error)
{
    Sources sources = {0};
    sources_add(&sources, &material->maps[ROLE_GLOSS]);
    GlossImage request = {to, type, output, clamped_share, job};
    return job_run(runtime, material, &sources, make_gloss_image, &request, job, error);
}
