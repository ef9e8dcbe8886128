#include "size/levels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A level's error is measured at sample points, so aim a little below the tolerance, and stop
 * searching once it is this close. */
#define HIGHEST_SHARE 0.985
#define AIMED_SHARE 0.955
#define LOWEST_SHARE 0.89

/* A level this small is not worth any loss. */
enum { FEWEST_TEXELS_TO_SQUEEZE = 32 * 32 };

typedef struct {
    const SizeSearch *search;
    const StorageChoice *choices;
    ShrunkTexture *shrunk;
    ByteCounts counts[MOST_TEXTURES];
    LevelImages shown; /* each texture's latest level, decoded */

    /* Of the present level: */
    LevelImages wanted;
    TextureGroup open; /* the textures that have a level to encode */
    int own_levels[MOST_TEXTURES];
    float lambdas[MOST_TEXTURES]; /* before they are all scaled alike */
    EncodingTrial trials[MOST_TEXTURES];
} LevelEncoder;

/* One try at a level. */
typedef struct {
    double scale; /* on the lambdas */
    double worst, shading;
} Attempt;

static Attempt measure_level(const LevelEncoder *encoder, TextureGroup group,
                             const LevelImages *got)
{
    const SizeSearch *search = encoder->search;
    Attempt attempt = {0};
    bool is_shaded = false;
    FOR_EACH_IN_GROUP (t, group) {
        is_shaded |= texture_is_shaded(search->subject, t);
        attempt.worst =
            fmax(attempt.worst,
                 unshaded_error(search->subject, t, &encoder->wanted.images[t], &got->images[t]));
    }
    if (is_shaded) {
        LevelError error =
            level_shading_error(search->subject, search->pool, &encoder->wanted, got);
        attempt.shading = error.whole;
        attempt.worst = fmax(attempt.worst, fmax(error.whole, error.local));
    }
    return attempt;
}

static bool try_scale(LevelEncoder *encoder, double scale, Attempt *attempt, Error *error)
{
    LevelImages got = encoder->shown;
    FOR_EACH_IN_GROUP (t, encoder->open) {
        if (!trial_encode(&encoder->trials[t], (float)scale * encoder->lambdas[t], error))
            return false;
        got.images[t] = encoder->trials[t].decoded;
    }
    *attempt = measure_level(encoder, encoder->search->group, &got);
    attempt->scale = scale;
    return true;
}

static void keep_latest_try(LevelEncoder *encoder)
{
    FOR_EACH_IN_GROUP (t, encoder->open) {
        EncodingTrial *trial = &encoder->trials[t];
        int level = encoder->own_levels[t] - encoder->choices[t].option->dropped;
        memcpy(texture_level(&encoder->shrunk[t].texture, 0, level), trial->encoded.data,
               texture_size(&trial->encoded));
        image_free(&encoder->shown.images[t]);
        encoder->shown.images[t] = trial->decoded;
        trial->decoded = (Image){0};
        encoder->counts[t] = trial->counts;
    }
}

/* The squared error grows about linearly with the root of lambda. With a try on only one side of
 * the aim, half of that error is taken to be what no lambda can remove. */
static double next_scale(const Attempt *below, const Attempt *above, double aim)
{
    if (below && above) {
        double share = (aim * aim - below->worst * below->worst) /
                       (above->worst * above->worst - below->worst * below->worst);
        double root = sqrt(below->scale) + (sqrt(above->scale) - sqrt(below->scale)) * share;
        return root * root;
    }
    const Attempt *known = below ? below : above;
    double growth = fmin(fmax(2 * aim * aim / (known->worst * known->worst + 1e-9) - 1, 0.3), 2.5);
    return known->scale * growth * growth;
}

/* Searches for the largest lambdas that meet the tolerance, starting from `scale`. If none does,
 * the level gets the least error that it can have. */
static bool search_scale(LevelEncoder *encoder, double scale, Attempt *kept, Error *error)
{
    const int most_tries = 3;
    const double most_scale = 16;
    double tolerance = encoder->search->subject->tolerance;
    Attempt attempt, above = {0};
    bool has_passed = false, has_failed = false;
    for (int tries = 1;; tries++) {
        if (!try_scale(encoder, scale, &attempt, error))
            return false;
        bool passes = attempt.worst <= HIGHEST_SHARE * tolerance;
        if (passes || scale == 0) {
            keep_latest_try(encoder);
            *kept = attempt;
            has_passed = true;
        } else {
            above = attempt;
            has_failed = true;
        }
        if (scale == 0)
            return true;
        if (has_passed && (tries >= most_tries || kept->worst >= LOWEST_SHARE * tolerance ||
                           kept->scale >= most_scale))
            return true;
        scale = fmin(next_scale(has_passed ? kept : NULL, has_failed ? &above : NULL,
                                AIMED_SHARE * tolerance),
                     most_scale);
        if (tries > most_tries)
            scale = 0;
    }
}

/* Finds the textures that need a level of their own for this level of the material. */
static bool open_level(LevelEncoder *encoder, int level, Error *error)
{
    const SizeSearch *search = encoder->search;
    encoder->open = 0;
    FOR_EACH_IN_GROUP (t, search->group) {
        const StorageOption *option = encoder->choices[t].option;
        int own = level - first_material_level(search->subject, search->group, t);
        int last = levels_to_cover(search->subject, t, option->dropped) - 1;
        encoder->wanted.images[t] = reference_level(search->subject, t, min_int(own, last));
        if (encoder->shown.images[t].pixels && (own <= option->dropped || own > last))
            continue;
        encoder->open |= 1u << t;
        encoder->own_levels[t] = clamp_int(own, option->dropped, last);
        if (!search_begin_trial(search, t, encoder->own_levels[t], option->format, false,
                                &encoder->trials[t], error))
            return false;
        encoder->trials[t].counts = encoder->counts[t];
    }
    return true;
}

/* The error of each texture by itself, with the others uncompressed. */
static void measure_each_top(LevelEncoder *encoder)
{
    FOR_EACH_IN_GROUP (t, encoder->search->group) {
        LevelImages got = encoder->wanted;
        got.images[t] = encoder->shown.images[t];
        Attempt alone = measure_level(encoder, 1u << t, &got);
        encoder->shrunk[t].error =
            texture_is_shaded(encoder->search->subject, t) ? alone.shading : alone.worst;
    }
}

static bool is_worth_squeezing(const LevelEncoder *encoder)
{
    FOR_EACH_IN_GROUP (t, encoder->open) {
        const EncodingTrial *trial = &encoder->trials[t];
        if (block_parts(trial->encoded.format).count > 0 &&
            trial->pixels.width * trial->pixels.height >= FEWEST_TEXELS_TO_SQUEEZE)
            return true;
    }
    return false;
}

static bool encode_level(LevelEncoder *encoder, int level, Attempt *kept, Error *error)
{
    bool ok = open_level(encoder, level, error);
    if (ok)
        ok = search_scale(encoder, is_worth_squeezing(encoder) ? 1 : 0, kept, error);
    FOR_EACH_IN_GROUP (t, encoder->search->group)
        trial_free(&encoder->trials[t]);
    if (ok && level == 0)
        measure_each_top(encoder);
    return ok;
}

/* Below the top, the textures have the same size, and so one lambda. It starts from the last. */
static void carry_lambdas_down(LevelEncoder *encoder, double scale)
{
    float tolerance = encoder->search->subject->tolerance, most = 0;
    FOR_EACH_IN_GROUP (t, encoder->open)
        most = fmaxf(most, encoder->lambdas[t] * (float)scale);
    for (int t = 0; encoder->open && t < MOST_TEXTURES; t++)
        encoder->lambdas[t] =
            fminf(fmaxf(most, tolerance * tolerance / 64), 4 * tolerance * tolerance);
}

static bool allocate_textures(LevelEncoder *encoder, int *material_levels, Error *error)
{
    const SizeSearch *search = encoder->search;
    float tolerance = search->subject->tolerance;
    FOR_EACH_IN_GROUP (t, search->group) {
        const StorageOption *option = encoder->choices[t].option;
        Image top = reference_level(search->subject, t, option->dropped);
        int levels = levels_to_cover(search->subject, t, option->dropped);
        encoder->shrunk[t].texture = (Texture){.format = option->format,
                                               .srgb = search->subject->profile->textures[t].srgb,
                                               .width = top.width,
                                               .height = top.height,
                                               .levels = levels - option->dropped,
                                               .faces = 1};
        encoder->shrunk[t].texture.reading.bottom_to_top =
            search->subject->profile->flipped & FORMAT_BIT(option->format);
        if (!texture_allocate(&encoder->shrunk[t].texture, error))
            return false;
        encoder->counts[t] = option->counts;
        encoder->lambdas[t] = fmaxf(encoder->choices[t].lambda, tolerance * tolerance / 256);
        int first = first_material_level(search->subject, search->group, t);
        int capped = levels_to_cover(search->subject, t, 0);
        *material_levels = max_int(*material_levels, capped == 1 ? 1 : first + capped);
    }
    return true;
}

/* Whether a texture shows less on this level than the profile's own format and size would. */
static bool could_be_bettered(const LevelEncoder *encoder, int level)
{
    const SizeSearch *search = encoder->search;
    FOR_EACH_IN_GROUP (t, search->group) {
        const StorageOption *option = encoder->choices[t].option;
        int own = max_int(level - first_material_level(search->subject, search->group, t), 0);
        if (option->format != search->subject->textures[t].format ||
            (own < option->dropped && !option->is_constant))
            return true;
    }
    return false;
}

bool encode_levels(const SizeSearch *search, const StorageChoice choices[MOST_TEXTURES],
                   int first_level, ShrunkTexture shrunk[MOST_TEXTURES], GroupOutcome *outcome,
                   Error *error)
{
    LevelEncoder *encoder = calloc(1, sizeof *encoder);
    if (!encoder)
        return FAIL_MEMORY(error);
    encoder->search = search;
    encoder->choices = choices;
    encoder->shrunk = shrunk;
    *outcome = (GroupOutcome){0};
    int levels = 0;
    bool ok = allocate_textures(encoder, &levels, error);
    for (int level = first_level; ok && level < levels; level++) {
        Attempt kept = {0};
        ok = encode_level(encoder, level, &kept, error);
        carry_lambdas_down(encoder, kept.scale);
        if (level == 0)
            outcome->top_error = kept.shading;
        outcome->worst = fmax(outcome->worst, kept.worst);
        if (kept.worst > search->subject->tolerance && could_be_bettered(encoder, level)) {
            outcome->must_choose_again = true;
            break;
        }
    }
    for (int t = 0; t < MOST_TEXTURES; t++)
        image_free(&encoder->shown.images[t]);
    free(encoder);
    return ok;
}
