/* The timings that cannot be taken from outside the process. benchmark.py runs this.
 *
 *   timings stages MATERIAL               a "STAGE SECONDS" line for each stage of a cook
 *   timings validate MATERIAL             seconds to decode, and to decode and validate
 *   timings encoder ROLE FORMAT QUALITY IMAGE    our seconds and stb_dxt's, on one thread */
#include "base/os.h"
#include "cook/cook.h"
#include "discover/discover.h"
#include "mip/chain.h"
#include "pipeline/project.h"
#include "pipeline/update.h"
#include "validate/validate.h"

#include <math.h>
#include <stb_dxt.h>
#include <stdlib.h>
#include <string.h>

enum { REPEATS = 3 };

static void check(bool ok, const Error *error)
{
    if (!ok) {
        fprintf(stderr, "timings: %s\n", error->message);
        exit(2);
    }
}

typedef struct {
    Surface surface;
    Settings settings;
    double start;
} Stages;

static double time_cook(Stages *stages, const TextureRecipe *texture, Texture *result)
{
    Settings alone = stages->settings;
    alone.profile.textures[0] = *texture;
    alone.profile.texture_count = 1;
    Recipe recipe;
    recipe_resolve(&alone, stages->surface.material, &recipe);
    CookRequest request = cook_request(&stages->surface, &recipe);
    double best = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        Error error;
        CookedTexture cooked[MOST_TEXTURES] = {0};
        double start = os_seconds();
        check(cook_textures(&request, cooked, &error), &error);
        best = fmin(best, os_seconds() - start);
        texture_free(result);
        *result = cooked[0].texture;
        notes_free(&cooked[0].notes);
    }
    return best;
}

static bool time_stages(void *context, Error *error)
{
    Stages *stages = context;
    int width, height;
    surface_size(&stages->surface, &width, &height);
    printf("decode %f\n", os_seconds() - stages->start);
    const Profile *profile = &stages->settings.profile;
    for (int t = 0; t < profile->texture_count; t++) {
        const TextureRecipe *recipe = &profile->textures[t];
        if (!cook_writes(stages->surface.material, recipe))
            continue;
        /* Skipping every level but the last converts and filters them all, and encodes none. */
        TextureRecipe unencoded = *recipe;
        unencoded.skipped_levels = MOST_LEVELS;
        Texture texture = {0};
        double filtering = time_cook(stages, &unencoded, &texture);
        double whole = time_cook(stages, recipe, &texture);
        printf("%s:convert+mip %f\n%s:encode %f\n", recipe->suffix, filtering, recipe->suffix,
               whole - filtering);

        Outputs outputs = {0};
        double start = os_seconds();
        check(texture_stage(&outputs, "timings.dds", &texture, (Packaging){0}, error), error);
        printf("%s:write %f\n", recipe->suffix, os_seconds() - start);
        outputs_free(&outputs);
        texture_free(&texture);
    }
    return true;
}

static bool do_nothing(void *context, Error *error)
{
    (void)context, (void)error;
    return true;
}

static bool time_validation(void *context, Error *error)
{
    Stages *stages = context;
    Findings findings = {0};
    bool ok = validate_surface(&stages->surface, &stages->settings.profile, &findings, error);
    arena_free(&findings.arena);
    return ok;
}

/* Decodes a material's maps while `use` runs, and returns how long both took. */
static double time_with_maps(const char *path, SourcesUser *use)
{
    Error error;
    Runtime runtime;
    MaterialList list = {0};
    Stages stages = {0};
    check(runtime_start(&runtime, 0, &error) && materials_discover(&list, path, &error) &&
              settings_load(&list.arena, NULL, NULL, &stages.settings, &error) &&
              (!list.items[0].problem || FAIL(&error, "%s", list.items[0].problem)),
          &error);
    Material material = settled_material(&stages.settings, &list.items[0]);
    Sources sources = {0};
    sources_add_roles(&sources, &material, ~0u);
    stages.surface = (Surface){.runtime = &runtime, .material = &material, .sources = &sources};
    stages.start = os_seconds();
    check(sources_use(&runtime, &sources, use, &stages, NULL, &error), &error);
    double seconds = os_seconds() - stages.start;
    arena_free(&stages.surface.arena);
    material_list_free(&list);
    runtime_stop(&runtime);
    return seconds;
}

static void run_validation(const char *path)
{
    double decoding = INFINITY, validating = INFINITY;
    for (int i = 0; i < 3 * REPEATS; i++) {
        decoding = fmin(decoding, time_with_maps(path, do_nothing));
        validating = fmin(validating, time_with_maps(path, time_validation));
    }
    printf("%f %f\n", decoding, validating);
}

/* From 8-bit texels to blocks, as stb_dxt is timed, so reading them as floats counts too. */
static double time_ours(const Runtime *runtime, const Image *image, const EncodeOptions *options,
                        Texture *texture)
{
    Arena arena = {0};
    Error error;
    const Rows *rows = rows_of_image(&arena, runtime->simd, image, (int[]){RED, GREEN, BLUE, ALPHA},
                                     4, TRANSFER_NONE);
    double start = os_seconds();
    check(level_encode(runtime, rows, options, texture, 0, 0, &error), &error);
    double seconds = os_seconds() - start;
    arena_free(&arena);
    return seconds;
}

static double time_stb_dxt(const Image *image, uint8_t *out)
{
    double start = os_seconds();
    for (int top = 0; top + BLOCK_SIDE <= image->height; top += BLOCK_SIDE) {
        for (int left = 0; left + BLOCK_SIDE <= image->width; left += BLOCK_SIDE, out += 8) {
            uint8_t block[BLOCK_TEXELS][4];
            for (int i = 0; i < BLOCK_TEXELS; i++) {
                const uint8_t *row = image_row(image, top + i / BLOCK_SIDE);
                memcpy(block[i], row + (size_t)(left + i % BLOCK_SIDE) * (size_t)image->channels,
                       3);
                block[i][ALPHA] = 255;
            }
            stb_compress_dxt_block(out, block[0], 0, STB_DXT_HIGHQUAL);
        }
    }
    return os_seconds() - start;
}

static void run_encoder(char **words)
{
    Error error;
    Runtime runtime;
    Image image;
    int format = 0, quality = 0;
    check(runtime_start(&runtime, 1, &error) &&
              names_choose(&FORMAT_NAMES, words[1], "format", &format, &error) &&
              names_choose(&QUALITY_NAMES, words[2], "quality", &quality, &error) &&
              image_read(words[3], &image, NULL, &error) &&
              ((image.type == SAMPLE_U8 && image.channels >= 3) || FAIL(&error, "give 8-bit RGB")),
          &error);
    EncodeOptions options = {.quality = (Quality)quality,
                             .normals = strcmp(words[0], "normal") == 0};
    Texture texture = {.format = (PixelFormat)format,
                       .width = image.width,
                       .height = image.height,
                       .levels = 1,
                       .faces = 1};
    check(texture_allocate(&texture, &error), &error);
    uint8_t *peer_blocks = malloc(format_size(FORMAT_BC1, image.width, image.height));
    check(peer_blocks || FAIL_MEMORY(&error), &error);
    double ours = INFINITY, peer = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        ours = fmin(ours, time_ours(&runtime, &image, &options, &texture));
        peer = fmin(peer, time_stb_dxt(&image, peer_blocks));
    }
    printf("%f %f %d\n", ours, peer, image.width * image.height);
    free(peer_blocks);
    texture_free(&texture);
    image_free(&image);
    runtime_stop(&runtime);
}

int main(int argc, char **argv)
{
    if (argc == 3 && strcmp(argv[1], "stages") == 0)
        time_with_maps(argv[2], time_stages);
    else if (argc == 3 && strcmp(argv[1], "validate") == 0)
        run_validation(argv[2]);
    else if (argc == 6 && strcmp(argv[1], "encoder") == 0)
        run_encoder(argv + 2);
    else
        check(false, &(Error){.message = "run tests/bench/benchmark.py instead"});
    return 0;
}
