#include "render/look.h"

#include "base/vector_math.h"
#include "color/srgb.h"
#include "optics/fresnel.h"

Texel plain_texel(Vec3 diffuse, Vec3 specular, float gloss)
{
    return (Texel){.diffuse = diffuse,
                   .specular = specular,
                   .normal = vec3(0, 0, 1),
                   .gloss = gloss,
                   .opacity = 1,
                   .occlusion = 1};
}

void look_begin(Look *look, const Profile *profile, Edges edges)
{
    *look = (Look){.profile = profile, .edges = edges};
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        for (int plane = 0; plane < 3; plane++)
            look->places[quantity][plane] = profile_find(profile, (Quantity)quantity, plane);
    for (int code = 0; code < 256; code++)
        look->srgb8_to_linear[code] = srgb_to_linear((float)code / 255);
}

typedef struct {
    const Texture *texture;
    Sampler *sampler;
    bool ok[MOST_LEVELS];
} Decoding;

static void decode_level(void *context, int level, int slot)
{
    (void)slot;
    Decoding *decoding = context;
    Error ignored;
    decoding->ok[level] =
        texture_decode(decoding->texture, 0, level, &decoding->sampler->levels[level], &ignored);
    image_make_finite(&decoding->sampler->levels[level]);
}

bool look_set_texture(const Runtime *runtime, Look *look, int index, const Texture *texture,
                      Error *error)
{
    Texture upright = *texture;
    if (look->profile->flipped & FORMAT_BIT(texture->format))
        upright.reading.bottom_to_top = true;
    Decoding decoding = {.texture = &upright, .sampler = &look->samplers[index]};
    decoding.sampler->count = texture->levels;
    decoding.sampler->srgb =
        look->profile->textures[index].srgb && !format_is_float(texture->format);
    pool_run(runtime->pool, texture->levels, decode_level, &decoding);
    for (int level = 0; level < texture->levels; level++)
        if (!decoding.ok[level])
            return FAIL_MEMORY(error);
    return true;
}

void look_free(Look *look)
{
    for (int t = 0; t < MOST_TEXTURES; t++)
        for (int level = 0; level < look->samplers[t].count; level++)
            image_free(&look->samplers[t].levels[level]);
}

/* This file is built for four lanes, which here are one texel's channels. */
static vf fetch(const Look *look, const Image *image, bool srgb, size_t index)
{
    if (image->type == SAMPLE_F32)
        return v_load((const float *)image->pixels + 4 * index);
    if (image->type == SAMPLE_U16) {
        const uint16_t *texel = (const uint16_t *)image->pixels + 4 * index;
        vf value = v_to_float((vi){texel[0], texel[1], texel[2], texel[3]}) * (1.0f / 65535);
        return srgb ? (vf){srgb_to_linear(value[0]), srgb_to_linear(value[1]),
                           srgb_to_linear(value[2]), value[3]}
                    : value;
    }
    const uint8_t *texel = (const uint8_t *)image->pixels + 4 * index;
    const float *to_linear = look->srgb8_to_linear;
    return srgb ? (vf){to_linear[texel[0]], to_linear[texel[1]], to_linear[texel[2]],
                       (float)texel[3] * (1.0f / 255)}
                : v_to_float((vi){texel[0], texel[1], texel[2], texel[3]}) * (1.0f / 255);
}

typedef struct {
    size_t first, second;
    float share;
} Pair;

/* `place` is from 0 to 1. */
static Pair neighbours(float place, int size, Edges edges)
{
    float position = place * (float)size + 0.5f;
    int second = min_int((int)position, size), last = size - 1;
    bool wraps = edges == EDGES_WRAP;
    return (Pair){(size_t)(second > 0 ? second - 1
                           : wraps    ? last
                                      : 0),
                  (size_t)(second < size ? second
                           : wraps       ? 0
                                         : last),
                  position - (float)second};
}

static vf sample_level(const Look *look, const Sampler *sampler, int level, float u, float v)
{
    const Image *image = &sampler->levels[level];
    Pair x = neighbours(u, image->width, look->edges),
         y = neighbours(v, image->height, look->edges);
    size_t upper = y.first * (size_t)image->width, lower = y.second * (size_t)image->width;
    return v_mix(v_mix(fetch(look, image, sampler->srgb, upper + x.first),
                       fetch(look, image, sampler->srgb, upper + x.second), v_splat(x.share)),
                 v_mix(fetch(look, image, sampler->srgb, lower + x.first),
                       fetch(look, image, sampler->srgb, lower + x.second), v_splat(x.share)),
                 v_splat(y.share));
}

/* As OpenGL defines it: by the longer side of the footprint, in texels. */
static float level_for(const Sampler *sampler, Footprint at)
{
    float width = (float)sampler->levels[0].width, height = (float)sampler->levels[0].height;
    vf steps =
        (vf){at.du_across * width, at.dv_across * height, at.du_down * width, at.dv_down * height};
    steps *= steps;
    vf longest2 = v_max(v_splat(steps[0] + steps[1]), v_splat(steps[2] + steps[3]));
    return v_clamp(0.5f * v_log2(longest2), 0, (float)(sampler->count - 1))[0];
}

static vf sample_trilinear(const Look *look, const Sampler *sampler, float level, float u, float v)
{
    vf finer = sample_level(look, sampler, (int)level, u, v);
    float share = level - (float)(int)level;
    return share > 0
               ? v_mix(finer, sample_level(look, sampler, (int)level + 1, u, v), v_splat(share))
               : finer;
}

static Vec3 quantity_of(const Look *look, const vf *samples, Quantity quantity)
{
    const RoleInfo *role = &ROLES[QUANTITIES[quantity].role];
    Vec3 value = vec3_load(role->absent);
    for (int plane = 0; plane < role->planes; plane++) {
        ChannelPlace place = look->places[quantity][plane];
        if (place.texture >= 0 && look->samplers[place.texture].count > 0)
            value.at[plane] = samples[place.texture][place.channel];
    }
    return value;
}

Texel look_sample(const Look *look, Footprint footprint)
{
    const Profile *profile = look->profile;
    float u = saturate(footprint.u - floorf(footprint.u)),
          v = saturate(footprint.v - floorf(footprint.v)), shown_level = 0;
    vf samples[MOST_TEXTURES];
    for (int t = 0; t < profile->texture_count; t++) {
        const Sampler *sampler = &look->samplers[t];
        float level = sampler->count ? level_for(sampler, footprint) : 0;
        samples[t] = sampler->count ? sample_trilinear(look, sampler, level, u, v) : (vf){0};
        shown_level =
            t == max_int(look->places[QUANTITY_NORMAL][0].texture, 0) ? level : shown_level;
    }
    Texel texel = {
        .diffuse = quantity_of(look, samples, QUANTITY_DIFFUSE),
        .specular = quantity_of(look, samples, QUANTITY_SPECULAR),
        .emissive = quantity_of(look, samples, QUANTITY_EMISSIVE),
        .normal = vec3_sub(vec3_scale(quantity_of(look, samples, QUANTITY_NORMAL), 2), vec3_all(1)),
        .gloss = quantity_of(look, samples, QUANTITY_GLOSS).x,
        .opacity = quantity_of(look, samples, QUANTITY_OPACITY).x,
        .occlusion = quantity_of(look, samples, QUANTITY_OCCLUSION).x,
        .level = shown_level};
    if (look->places[QUANTITY_BASECOLOR][0].texture >= 0) {
        Vec3 base = quantity_of(look, samples, QUANTITY_BASECOLOR);
        float metallic = quantity_of(look, samples, QUANTITY_METALLIC).x;
        texel.diffuse = vec3_scale(base, 1 - metallic);
        texel.specular = vec3_mix(vec3_all(DIELECTRIC_F0), base, metallic);
    }
    if (look->places[QUANTITY_GLOSS][0].texture < 0)
        texel.gloss = gloss_convert(texel.gloss, AS_ROUGHNESS, profile->gloss, NULL);
    if (look->places[QUANTITY_NORMAL][2].texture < 0)
        texel.normal.z =
            sqrtf(saturate(1 - texel.normal.x * texel.normal.x - texel.normal.y * texel.normal.y));
    if (profile->green == GREEN_DOWN)
        texel.normal.y = -texel.normal.y;
    return texel;
}
