#include "jobs/measure.h"

#include "base/path.h"
#include "cook/bake.h"
#include "discover/naming.h"
#include "jobs/pack.h"
#include "jobs/single.h"
#include "pipeline/plan.h"
#include "validate/inspect.h"

#include <math.h>

enum { UNRELATED_DEGREES = 15 };

/* An image becomes a texture of one level. */
static bool read_subject(const Runtime *runtime, const Settings *settings, const char *path,
                         Texture *texture, Job *job, Error *error)
{
    Settings top_alone = *settings;
    top_alone.levels = 1;
    PackRequest request = {.image.path = path,
                           .content = CONTENT_DATA,
                           .format = FORMAT_RGBA32F,
                           .output = path,
                           .kept = texture};
    return outputs_protect(&job->outputs, path, error) &&
           (is_texture_file(path) ? texture_read(path, texture, NULL, error)
                                  : pack_texture(runtime, &top_alone, &request, job, error));
}

/* Leaves `*found` set if it is. */
static bool find_alpha(const Texture *texture, bool *found, Error *error)
{
    Image top;
    bool ok = texture_decode(texture, 0, 0, &top, error);
    *found |= ok && !image_channel_within(&top, ALPHA, 1, 1);
    image_free(&top);
    return ok;
}

/* A cube's faces count alike, so their mean squares are averaged. */
static void add_face(Fidelity *sum, Fidelity face, int index)
{
    double before = (double)index / (index + 1), own = 1 - before;
    face.psnr = -10 * log10(before * pow(10, -sum->psnr / 10) + own * pow(10, -face.psnr / 10));
    face.angle = sqrt(before * sum->angle * sum->angle + own * face.angle * face.angle);
    *sum = face;
}

static bool compare_textures(const Runtime *runtime, const Texture *wanted, const Texture *got,
                             Comparing how, Subject subject, Measurement *measurement, Job *job,
                             Error *error)
{
    if (wanted->width != got->width || wanted->height != got->height || wanted->faces != got->faces)
        return FAIL(error,
                    "%s: it is %dx%d with %d faces, but should be %dx%d with %d; compare it with "
                    "its own source",
                    subject.path, got->width, got->height, got->faces, wanted->width,
                    wanted->height, wanted->faces);
    *measurement =
        (Measurement){.path = subject.path, .count = min_int(wanted->levels, got->levels)};
    if (subject.level >= measurement->count)
        return FAIL(error, "%s: there is no level %d; the last is %d", subject.path, subject.level,
                    measurement->count - 1);
    bool ok = true;
    for (int i = 0; ok && i < measurement->count * got->faces; i++) {
        int level = i / got->faces, face = i % got->faces;
        bool is_shown = subject.difference && level == subject.level && face == 0;
        Image images[3] = {{0}};
        Fidelity fidelity;
        ok = texture_decode(wanted, face, level, &images[0], error) &&
             texture_decode(got, face, level, &images[1], error) &&
             compare_images(runtime, &images[0], &images[1], how, &fidelity,
                            is_shown ? &images[2] : NULL, error) &&
             (!is_shown || job_stage_image(job, subject.difference, &images[2], error));
        if (ok)
            add_face(&measurement->levels[level], fidelity, face);
        for (int k = 0; k < COUNT_OF(images); k++)
            image_free(&images[k]);
    }
    if (ok && measurement->levels[0].angle > UNRELATED_DEGREES)
        notes_add(&job->notes, NOTE_WARNING, "normals-unrelated",
                  "%s: its normals are further off than compression puts them; check that it holds "
                  "this map, and --green and --profile",
                  subject.path);
    return ok;
}

static Content guess_content(const char *reference, const Texture *texture, const char *path)
{
    MapName name;
    if (map_name_parse(path_name(reference), false, &name) && !ROLES[name.uses[0].role].is_color)
        return name.uses[0].role == ROLE_NORMAL ? CONTENT_NORMAL : CONTENT_DATA;
    return !is_texture_file(path)                   ? CONTENT_DATA
           : texture->format == FORMAT_BC5          ? CONTENT_NORMAL
           : FORMATS[texture->format].channels == 1 ? CONTENT_DATA
           : format_is_float(texture->format)       ? CONTENT_HDR
                                                    : CONTENT_COLOR;
}

bool measure_texture(const Runtime *runtime, const Settings *settings, const char *reference,
                     int content, Subject subject, Measurement *measurement, Job *job, Error *error)
{
    Texture wanted = {0}, got = {0};
    bool ok = read_subject(runtime, settings, subject.path, &got, job, error);
    PackRequest request = {.image.path = reference,
                           .content = content >= 0 ? (Content)content
                                                   : guess_content(reference, &got, subject.path),
                           .output = reference,
                           .kept = &wanted};
    bool is_linear = request.content == CONTENT_HDR ||
                     (format_is_float(got.format) && is_texture_file(subject.path));
    request.format =
        request.content == CONTENT_COLOR && !is_linear ? FORMAT_RGBA16 : FORMAT_RGBA32F;
    if (ok && content < 0)
        notes_add(&job->notes, NOTE_INFERRED, "content-guessed",
                  "compared as %s; --as chooses otherwise",
                  names_at(&CONTENT_NAMES, (int)request.content));
    ok = ok && (is_texture_file(reference)
                    ? read_subject(runtime, settings, reference, &wanted, job, error)
                    : pack_texture(runtime, settings, &request, job, error));
    bool has_alpha = false;
    ok = ok && find_alpha(&wanted, &has_alpha, error) &&
         (request.content == CONTENT_NORMAL || find_alpha(&got, &has_alpha, error));
    int channels = min_int(FORMATS[got.format].channels, has_alpha ? 4 : 3);
    Comparing how = {channels, request.content == CONTENT_NORMAL ? clamp_int(channels, 2, 3) : 0,
                     request.content == CONTENT_HDR};
    ok = ok && compare_textures(runtime, &wanted, &got, how, subject, measurement, job, error) &&
         outputs_commit(&job->outputs, error);
    texture_free(&wanted);
    texture_free(&got);
    return ok;
}

typedef struct {
    const Settings *settings;
    Subject subjects[MOST_TEXTURES]; /* by the profile's textures; without a path if not written */
    Texture textures[MOST_TEXTURES];
    Measurement *measurements[MOST_TEXTURES];
    Job *job;
} Measuring;

static bool measure_encoding(Surface *surface, Measuring *measuring, int t, Error *error)
{
    TextureRecipe recipe = measuring->settings->profile.textures[t];
    Texture wanted = {0}, *got = &measuring->textures[t];
    if (!read_subject(surface->runtime, measuring->settings, measuring->subjects[t].path, got,
                      measuring->job, error))
        return false;
    if (FORMATS[got->format].channels <
        recipe.channel_count - (recipe.channels[ALPHA].quantity == QUANTITY_OPACITY))
        return FAIL(error,
                    "%s: %s cannot hold the %d channels to be measured; use 'cook --measure', or "
                    "give its source as REFERENCE",
                    measuring->subjects[t].path, FORMATS[got->format].name, recipe.channel_count);
    recipe.format = recipe.format_with_alpha =
        format_is_float(got->format) ? FORMAT_RGBA32F : FORMAT_RGBA16;
    Comparing how = {recipe.channel_count, 0, false};
    while (how.normal_axes < min_int(3, how.channels) &&
           recipe.channels[how.normal_axes].quantity == QUANTITY_NORMAL)
        how.normal_axes++;
    how.normal_axes = how.normal_axes < 2 ? 0 : how.normal_axes;
    if (how.channels == 4 && recipe.channels[ALPHA].quantity == QUANTITY_OPACITY &&
        surface_is_opaque(surface))
        how.channels = 3;
    bool ok = bake_texture(surface, measuring->settings, &recipe, &wanted, error) &&
              compare_textures(surface->runtime, &wanted, got, how, measuring->subjects[t],
                               measuring->measurements[t], measuring->job, error);
    texture_free(&wanted);
    return ok;
}

/* Each place is read at the level that is nearest in size to the gloss's. */
static bool measure_highlights(const Runtime *runtime, const Measuring *measuring, const Lobes *top,
                               const ChannelPlace places[4], Error *error)
{
    const Texture *gloss = &measuring->textures[places[3].texture];
    Measurement *measurement = measuring->measurements[places[3].texture];
    bool ok = true;
    for (int level = 0; ok && level < measurement->count; level++) {
        Image images[4] = {{0}};
        LobePlaces found = {0};
        for (int c = 0; ok && c < 4; c++) {
            if (places[c].texture < 0)
                continue;
            const Texture *texture = &measuring->textures[places[c].texture];
            int own = level + full_level_count(texture->width, texture->height) -
                      full_level_count(gloss->width, gloss->height);
            bool is_shared = c > 0 && places[c].texture == places[0].texture;
            ok = is_shared || texture_decode(texture, 0, clamp_int(own, 0, texture->levels - 1),
                                             &images[c], error);
            found.images[c] = &images[is_shared ? 0 : c];
            found.channels[c] = places[c].channel;
        }
        if (ok)
            measurement->levels[level].highlight = highlight_error(runtime, top, &found);
        for (int c = 0; c < 4; c++)
            image_free(&images[c]);
    }
    return ok;
}

static bool measure_surface(Surface *surface, void *context, Error *error)
{
    Measuring *measuring = context;
    const Profile *profile = &measuring->settings->profile;
    ChannelPlace places[4];
    bool ok = true, has_lobes = true;
    for (int t = 0; ok && t < profile->texture_count; t++)
        ok = !measuring->subjects[t].path || measure_encoding(surface, measuring, t, error);
    for (int c = 0; c < 4; c++) {
        places[c] = profile_find(profile, c < 3 ? QUANTITY_NORMAL : QUANTITY_GLOSS, c % 3);
        has_lobes &=
            places[c].texture < 0 ? c == 2 : measuring->subjects[places[c].texture].path != NULL;
    }
    Lobes top = {0};
    ok = ok &&
         (!has_lobes || (bake_lobes(surface, measuring->settings, &top, error) &&
                         measure_highlights(surface->runtime, measuring, &top, places, error)));
    image_free(&top.image);
    for (int t = 0; t < profile->texture_count; t++)
        texture_free(&measuring->textures[t]);
    return ok;
}

bool measure_lobe_chain(const Runtime *runtime, const Settings *settings, const Material *material,
                        Subject subject, Measurement *measurement, Job *job, Error *error)
{
    Settings joint = *settings;
    Sources sources = {0};
    joint.profile.textures[0] = LOBE_CHAIN_RECIPE;
    joint.profile.texture_count = 1;
    sources_add_roles(&sources, material, recipe_roles(&LOBE_CHAIN_RECIPE));
    Measuring measuring = {
        .settings = &joint, .subjects = {subject}, .measurements = {measurement}, .job = job};
    return job_run(runtime, material, &sources, measure_surface, &measuring, job, error);
}

bool measure_cooked(const Runtime *runtime, const Settings *settings, const Material *material,
                    const char *folder, Measurement measurements[MOST_TEXTURES], Job *job,
                    Error *error)
{
    const Profile *profile = &settings->profile;
    Measuring measuring = {.settings = settings, .job = job};
    Sources sources = {0};
    sources_add_roles(&sources, material,
                      INSPECTED_ROLES); /* as a cook does, which sizes constants by them */
    for (int t = 0; t < profile->texture_count; t++) {
        if (!cook_writes(material, &profile->textures[t]))
            continue;
        sources_add_roles(&sources, material, recipe_roles(&profile->textures[t]));
        measuring.measurements[t] = measurements++;
        if (!(measuring.subjects[t].path = cook_output_path(&job->outputs.arena, folder, material,
                                                            profile, &profile->textures[t])))
            return FAIL_MEMORY(error);
    }
    return job_run(runtime, material, &sources, measure_surface, &measuring, job, error);
}
