#include "jobs/environment.h"

#include "base/text.h"
#include "color/srgb.h"
#include "image/half.h"
#include "light/prefilter.h"
#include "light/rgbm.h"
#include "light/sky.h"
#include "mip/chain.h"
#include "pipeline/texture_output.h"

/* A sky is read at no less than this, so that even a tiny output's lobes have texels to gather. */
enum { SMALLEST_SKY = 32, DIFFUSE_SKY = 128, TABLE_SAMPLES = 1024, HARMONICS_VERSION = 1 };

typedef struct {
    bool rgbm;
    float alpha;
} Storing;

static void store_light(Row in, Row out, const void *parameters)
{
    const Storing *storing = parameters;
    for (int x = 0; x < in.width; x++) {
        Vec3 color = vec3(row_plane(in, RED)[x], row_plane(in, GREEN)[x], row_plane(in, BLUE)[x]);
        row_plane(out, ALPHA)[x] = storing->rgbm ? rgbm_encode(&color) : storing->alpha;
        for (int c = 0; c < 3; c++)
            row_plane(out, c)[x] = color.at[c];
    }
}

static bool encode_face(const Runtime *runtime, const Settings *settings, const Image *image,
                        Storing storing, Texture *texture, int face, int level, Error *error)
{
    Arena arena = {0};
    const Rows *rows =
        rows_of_image(&arena, runtime->simd, image, (int[]){RED, GREEN, BLUE}, 3, TRANSFER_NONE);
    if (texture->srgb)
        rows = rows_recurved(&arena, runtime->simd, rows, true);
    rows = rows_apply(&arena, rows, 4, store_light, &storing, sizeof storing);
    bool ok = level_encode(runtime, rows, &(EncodeOptions){.quality = settings->quality}, texture,
                           face, level, error);
    arena_free(&arena);
    return ok;
}

/* Clamps the cube, and says how much light that cost. */
static void clamp_light(Cube *cube, float largest, int level, const char *path, Notes *notes)
{
    size_t count = (size_t)CUBE_FACES * (size_t)cube->size * (size_t)cube->size;
    float brightest = 0;
    for (size_t i = 0; i < 3 * count; i++)
        brightest =
            cube->texels[i / 3].at[i % 3] > brightest ? cube->texels[i / 3].at[i % 3] : brightest;
    if (brightest <= largest * 1.001f)
        return;
    float before = luminance(cube_mean(cube).at);
    for (size_t i = 0; i < 3 * count; i++)
        cube->texels[i / 3].at[i % 3] = fminf(cube->texels[i / 3].at[i % 3], largest);
    notes_add(notes, NOTE_WARNING, "energy-clipped",
              "%s: level %d reaches %s but can hold only %.0f, and so loses %s of its energy; use "
              "--format rgba32f to keep it",
              path, level, number_text(brightest, 3).text, (double)largest,
              percent_text(1 - luminance(cube_mean(cube).at) / before).text);
}

static bool choose_format(const SkyRequest *request, PixelFormat *format, Error *error)
{
    *format = request->format >= 0 ? (PixelFormat)request->format
              : request->rgbm      ? FORMAT_RGBA8
                              : texture_output_format(request->output, FORMAT_RGBA16F, SAMPLE_F32);
    const FormatInfo *info = &FORMATS[*format];
    if (request->rgbm && request->level_in_alpha)
        return FAIL(error, "--rgbm and --level-in-alpha both need the alpha; give one");
    if (request->rgbm && format_is_float(*format))
        return FAIL(error, "%s holds HDR without --rgbm; drop one of them", info->name);
    if (info->channels < (request->rgbm || request->level_in_alpha ? 4 : 3))
        return FAIL(error,
                    "%s has too few channels for this cube map; use rgba16f, or rgba8 with --rgbm",
                    info->name);
    if ((request->rgbm || request->level_in_alpha) && !output_holds_alpha(request->output))
        return FAIL(error, "%s: this kind of file has no alpha; write .dds, .ktx2, .png or .exr",
                    request->output);
    return texture_output_check(request->output, error);
}

static bool stage_chain(const Runtime *runtime, const Settings *settings, const SkyRequest *request,
                        PixelFormat format, CubeChain *chain, Job *job, Error *error)
{
    Texture texture = {.format = format,
                       .srgb = !request->rgbm && !format_is_float(format),
                       .width = request->size,
                       .height = request->size,
                       .levels = chain->count,
                       .faces = CUBE_FACES};
    float largest = request->rgbm              ? RGBM_RANGE * RGBM_RANGE
                    : texture.srgb             ? 1
                    : format == FORMAT_RGBA32F ? INFINITY
                                               : LARGEST_HALF;
    bool ok = texture_allocate(&texture, error);
    for (int level = 0; ok && level < chain->count; level++) {
        Storing storing = {request->rgbm, request->level_in_alpha
                                              ? (float)level / (float)max_int(chain->count - 1, 1)
                                              : 1};
        clamp_light(&chain->levels[level], largest, level, request->output, &job->notes);
        for (int face = 0; ok && face < CUBE_FACES; face++) {
            Image image = cube_face_image(&chain->levels[level], face);
            ok = encode_face(runtime, settings, &image, storing, &texture, face, level, error);
        }
    }
    ok = ok && job_stage_texture(runtime, job, request->output, &texture,
                                 request->rgbm ? CONTENT_DATA : CONTENT_HDR,
                                 settings->profile.packaging, error);
    texture_free(&texture);
    return ok;
}

static bool read_sky(const Runtime *runtime, const SkyRequest *request, int size, Cube *sky,
                     SkyFacts *facts, Job *job, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < request->input_count; i++)
        ok = outputs_protect(&job->outputs, request->inputs[i], error);
    if (!ok ||
        !sky_read(runtime, request->inputs, request->input_count, size, sky, &job->notes, error))
        return false;
    facts->mean = cube_mean(sky);
    for (int c = 0; request->normalize && c < 3; c++) {
        if (facts->mean.at[c] <= 0)
            return FAIL(
                error,
                "%s: the sky has no %s, so it cannot be divided by its mean; drop --normalize",
                request->inputs[0],
                c == RED     ? "red"
                : c == GREEN ? "green"
                             : "blue");
        for (size_t i = 0; i < (size_t)CUBE_FACES * (size_t)size * (size_t)size; i++)
            sky->texels[i].at[c] /= facts->mean.at[c];
    }
    return true;
}

bool write_prefiltered(const Runtime *runtime, const Settings *settings, const SkyRequest *request,
                       SkyFacts *facts, Job *job, Error *error)
{
    const Profile *profile = &settings->profile;
    PixelFormat format;
    Cube sky = {0};
    SkyTree tree = {0};
    CubeChain chain = {0};
    int most = full_level_count(request->size, 1);
    facts->levels = settings->levels ? settings->levels : most;
    if (facts->levels >
        most) /* a shader's mip depends on the count, so it must not change unasked */
        return FAIL(error,
                    "a cube of size %d has at most %d levels; lower --levels or raise --size",
                    request->size, most);
    bool ok =
        choose_format(request, &format, error) &&
        read_sky(runtime, request, max_int(request->size, SMALLEST_SKY), &sky, facts, job, error) &&
        sky_tree_build(runtime, &sky, &tree, error) &&
        prefilter_chain(runtime, &sky, &tree, profile->model, profile->gloss.range, request->size,
                        facts->levels, &chain, error);
    sky_tree_free(&tree);
    cube_free(&sky);
    ok = ok && stage_chain(runtime, settings, request, format, &chain, job, error) &&
         outputs_commit(&job->outputs, error);
    cube_chain_free(&chain);
    return ok;
}

void harmonics_to_json(const Harmonics *harmonics, cJSON *object)
{
    cJSON *radiance = json_add(object, "radiance", cJSON_CreateArray());
    cJSON *irradiance = json_add(object, "irradiance", cJSON_CreateArray());
    for (int i = 0; i < HARMONICS; i++) {
        json_add(radiance, NULL, json_numbers(harmonics->radiance[i].at, 3));
        json_add(irradiance, NULL, json_numbers(harmonics->irradiance[i].at, 3));
    }
}

static bool stage_harmonics(const Harmonics *harmonics, const char *path, Job *job, Error *error)
{
    cJSON *root = json_versioned(HARMONICS_VERSION);
    harmonics_to_json(harmonics, root);
    return job_stage_json(job, path, root, error);
}

bool write_irradiance(const Runtime *runtime, const Settings *settings, const SkyRequest *request,
                      const char *harmonics_path, SkyFacts *facts, Job *job, Error *error)
{
    PixelFormat format = FORMAT_RGBA16F;
    Cube sky = {0};
    SkyTree tree = {0};
    CubeChain chain = {.count = facts->levels = 1};
    bool ok = (!request->output || choose_format(request, &format, error)) &&
              read_sky(runtime, request, DIFFUSE_SKY, &sky, facts, job, error);
    if (ok)
        facts->harmonics = harmonics_of(&sky);
    if (ok && request->output)
        ok = sky_tree_build(runtime, &sky, &tree, error) &&
             prefilter(runtime, &tree, MODEL_GGX, 1, request->size, &chain.levels[0], error) &&
             stage_chain(runtime, settings, request, format, &chain, job, error);
    ok = ok &&
         (!harmonics_path || stage_harmonics(&facts->harmonics, harmonics_path, job, error)) &&
         outputs_commit(&job->outputs, error);
    cube_chain_free(&chain);
    sky_tree_free(&tree);
    cube_free(&sky);
    return ok;
}

bool write_brdf_table(const Runtime *runtime, const Settings *settings, BrdfTable kind, int size,
                      int format, const char *output, Job *job, Error *error)
{
    const Profile *profile = &settings->profile;
    Texture texture = {.format = format >= 0
                                     ? (PixelFormat)format
                                     : texture_output_format(output, FORMAT_RGBA16F, SAMPLE_F32),
                       .width = size,
                       .height = size,
                       .levels = 1,
                       .faces = kind == TABLE_AMBIENT ? size : 1,
                       .is_volume = kind == TABLE_AMBIENT};
    if (kind == TABLE_SPLIT_SUM && FORMATS[texture.format].channels < 2)
        return FAIL(error, "%s cannot hold the table's two channels; use rgba16f",
                    FORMATS[texture.format].name);
    Image table = {0};
    bool ok = texture_output_check(output, error) &&
              brdf_table_build(runtime, &profile->shading, profile->gloss.range, kind, size,
                               TABLE_SAMPLES, &table, error) &&
              texture_allocate(&texture, error);
    if (ok && !format_is_float(texture.format) && !image_channel_within(&table, RED, 0, 1.01f))
        notes_add(&job->notes, NOTE_WARNING, "table-clipped",
                  "%s: this model reflects more than it receives in places, which is clipped; use "
                  "a float format",
                  output);
    for (int z = 0; ok && z < texture.faces; z++) {
        Image slice = {size, size, 3, SAMPLE_F32, image_row(&table, z * size)};
        ok = encode_face(runtime, settings, &slice, (Storing){.alpha = 1}, &texture, z, 0, error);
    }
    ok = ok &&
         job_stage_texture(runtime, job, output, &texture, CONTENT_DATA, profile->packaging,
                           error) &&
         outputs_commit(&job->outputs, error);
    texture_free(&texture);
    image_free(&table);
    return ok;
}
