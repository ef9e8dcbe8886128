#include "cook/measurement.h"

#include <math.h>

/* A cube's faces count alike, so their mean squares are averaged. */
static void add_face(Fidelity *mean, Fidelity face, int faces_before)
{
    double before = (double)faces_before / (faces_before + 1), own = 1 - before;
    face.psnr = -10 * log10(before * pow(10, -mean->psnr / 10) + own * pow(10, -face.psnr / 10));
    face.angle = sqrt(before * mean->angle * mean->angle + own * face.angle * face.angle);
    *mean = face;
}

bool measure_levels(const Runtime *runtime, const Texture *wanted, const Texture *got,
                    Comparing how, Measurement *measurement, Error *error)
{
    *measurement = (Measurement){.count = min_int(wanted->levels, got->levels)};
    for (int i = 0; i < measurement->count * got->faces; i++) {
        int level = i / got->faces, face = i % got->faces;
        Image wanted_image = {0}, got_image = {0};
        Fidelity fidelity;
        bool ok = texture_decode(wanted, face, level, &wanted_image, error) &&
                  texture_decode(got, face, level, &got_image, error) &&
                  compare_images(runtime, &wanted_image, &got_image, how, &fidelity, NULL, error);
        image_free(&wanted_image);
        image_free(&got_image);
        if (!ok)
            return false;
        add_face(&measurement->levels[level], fidelity, face);
    }
    return true;
}

Comparing recipe_comparing(const Recipe *recipe, int texture, bool is_cut_out)
{
    const TextureContents *contents = &recipe->contents[texture];
    Comparing how = {.channels = contents->channel_count};
    int axes = 0;
    while (axes < min_int(3, how.channels) && contents->channels[axes].quantity == QUANTITY_NORMAL)
        axes++;
    how.normal_axes = axes >= 2 ? axes : 0;
    if (how.channels == 4 && contents->channels[ALPHA].quantity == QUANTITY_OPACITY && !is_cut_out)
        how.channels = 3;
    return how;
}

/* The normal's X, Y and Z, and the gloss. */
enum { LOBE_Z = 2, LOBE_GLOSS = 3, LOBE_PARTS = 4 };

/* Reads each part from the level of its texture that is nearest in size to the gloss's level. */
static bool measure_highlight(const Runtime *runtime, const CookedTexture *cooked, const Lobes *top,
                              const ChannelPlace places[LOBE_PARTS], int level, double *highlight,
                              Error *error)
{
    const Texture *gloss = &cooked[places[LOBE_GLOSS].texture].texture;
    Image images[LOBE_PARTS] = {{0}};
    LobePlaces found = {0};
    bool ok = true;
    for (int part = 0; ok && part < LOBE_PARTS; part++) {
        if (places[part].texture < 0)
            continue;
        const Texture *texture = &cooked[places[part].texture].texture;
        int own = level + full_level_count(texture->width, texture->height) -
                  full_level_count(gloss->width, gloss->height);
        bool is_decoded = part > 0 && places[part].texture == places[0].texture;
        if (!is_decoded)
            ok = texture_decode(texture, 0, clamp_int(own, 0, texture->levels - 1), &images[part],
                                error);
        found.images[part] = &images[is_decoded ? 0 : part];
        found.channels[part] = places[part].channel;
    }
    if (ok)
        *highlight = highlight_error(runtime, top, &found);
    for (int part = 0; part < LOBE_PARTS; part++)
        image_free(&images[part]);
    return ok;
}

static bool measure_highlights(const CookRequest *request, const CookedTexture *cooked,
                               Measurement *measurements, Error *error)
{
    ChannelPlace places[LOBE_PARTS];
    for (int part = 0; part < LOBE_PARTS; part++) {
        places[part] = part == LOBE_GLOSS ? recipe_find(request->recipe, QUANTITY_GLOSS, 0)
                                          : recipe_find(request->recipe, QUANTITY_NORMAL, part);
        if (places[part].texture < 0 && part != LOBE_Z)
            return true; /* the profile stores no whole lobe */
    }
    Measurement *measurement = &measurements[places[LOBE_GLOSS].texture];
    Lobes top = {0};
    bool ok = cook_top_lobes(request, &top, error);
    for (int level = 0; ok && level < measurement->count; level++)
        ok = measure_highlight(request->runtime, cooked, &top, places, level,
                               &measurement->levels[level].highlight, error);
    image_free(&top.image);
    return ok;
}

bool measure_cooked(const CookRequest *request, const CookedTexture cooked[MOST_TEXTURES],
                    Measurement measurements[MOST_TEXTURES], Error *error)
{
    for (int t = 0; t < MOST_TEXTURES; t++) {
        if (!(request->wanted & TEXTURE_BIT(t)))
            continue;
        Comparing how = recipe_comparing(request->recipe, t, cooked[t].is_cut_out);
        if (!measure_levels(request->runtime, &cooked[t].reference, &cooked[t].texture, how,
                            &measurements[t], error))
            return false;
    }
    return measure_highlights(request, cooked, measurements, error);
}
