/* After the glTF 2.0 specification, section 3.9, and KHR_materials_pbrSpecularGlossiness. */
#include "discover/gltf.h"

#include "base/path.h"
#include "base/text.h"
#include "format/gltf_file.h"

#include <string.h>

#define SPECULAR_GLOSS "KHR_materials_pbrSpecularGlossiness"
#define EMISSIVE_STRENGTH "KHR_materials_emissive_strength"

enum { MOST_MATERIALS = 1 << 16 };

typedef struct {
    Arena *arena;
    const Gltf *gltf;
    Material *material;
} Reading;

static bool read_edges(const Reading *reading, const cJSON *texture, Error *error)
{
    enum { REPEAT = 10497 };
    GltfElement sampler;
    float across = REPEAT, down = REPEAT;
    if (!gltf_follow(reading->gltf, texture, "sampler", GLTF_SAMPLERS, &sampler, error) ||
        !json_get_number(sampler.object, "wrapS", 0, 1e6f, &across, error) ||
        !json_get_number(sampler.object, "wrapT", 0, 1e6f, &down, error))
        return false;
    if (across != REPEAT || down != REPEAT) /* a mirrored edge filters much as a clamped one */
        reading->material->edges = EDGES_CLAMP;
    return true;
}

/* Leaves the map absent if `reference` is. */
static bool read_texture(const Reading *reading, const cJSON *reference, const char *channels,
                         Map *map, Error *error)
{
    GltfElement texture;
    ImagePlace place;
    *map = (Map){0};
    if (!gltf_follow(reading->gltf, reference, "index", GLTF_TEXTURES, &texture, error))
        return false;
    if (!texture.object)
        return !reference || FAIL(error, "\"%s\" has no \"index\"", reference->string);
    if (!gltf_texture_image(reading->arena, reading->gltf, texture.object, &place, error))
        return false;
    if (json_field(reference, "extensions") ||
        cJSON_GetNumberValue(json_field(reference, "texCoord")) > 0)
        notes_add(&reading->material->notes, NOTE_LEFT_OUT, "texture-transform",
                  "%s: its own coordinates or transform; maps are cooked as they lie",
                  reference->string);
    *map = (Map){.path = place.path, .embedded = place.embedded, .alpha_is_optional = true};
    map_set_channels(map, channels);
    return read_edges(reading, texture.object, error);
}

/* A texture times its factors, or the factors alone. */
static bool read_product(const Reading *reading, Role role, const cJSON *reference,
                         const char *channels, const float *factors, Error *error)
{
    Map map;
    if (!read_texture(reading, reference, channels, &map, error))
        return false;
    for (int p = 0; p < ROLES[role].planes; p++) {
        if (factors[p] < 0 || (factors[p] > 1 && role != ROLE_EMISSIVE))
            return FAIL(error, "the %s factor must be from 0 to 1", ROLES[role].name);
        map.constant[p] = factors[p];
        map.is_scaled |= map.path && factors[p] != 1;
    }
    if (!map.path)
        map.count = ROLES[role].planes;
    return material_set_map(reading->material, role, map, error);
}

static bool read_color(const Reading *reading, const cJSON *source, const cJSON *reference,
                       const float factors[4], Error *error)
{
    static const char *const modes[] = {"OPAQUE", "MASK", "BLEND"};
    enum { OPAQUE, MASK };
    int mode = OPAQUE;
    float cutoff = 0.5f;
    if (!json_get_choice(source, "alphaMode", &(Names)NAMES_OF(modes), &mode, error) ||
        !json_get_number(source, "alphaCutoff", 0, 1e9f, &cutoff, error))
        return false;
    reading->material->alpha_cutoff = mode == MASK ? saturate(cutoff) : 0;
    return read_product(reading, ROLE_ALBEDO, reference, "rgb", factors, error) &&
           (mode == OPAQUE ||
            read_product(reading, ROLE_OPACITY, reference, "a", &factors[ALPHA], error));
}

static bool read_metal_rough(const Reading *reading, const cJSON *source, Error *error)
{
    const cJSON *block = json_field(source, "pbrMetallicRoughness");
    const cJSON *packed = json_field(block, "metallicRoughnessTexture");
    float color[4] = {1, 1, 1, 1}, metallic = 1, roughness = 1;
    return json_get_numbers(block, "baseColorFactor", 4, color, error) &&
           json_get_number(block, "metallicFactor", 0, 1, &metallic, error) &&
           json_get_number(block, "roughnessFactor", 0, 1, &roughness, error) &&
           read_color(reading, source, json_field(block, "baseColorTexture"), color, error) &&
           read_product(reading, ROLE_METALLIC, packed, "b", &metallic, error) &&
           read_product(reading, ROLE_GLOSS, packed, "g", &roughness, error);
}

static bool read_specular_gloss(const Reading *reading, const cJSON *source, const cJSON *block,
                                Error *error)
{
    const cJSON *packed = json_field(block, "specularGlossinessTexture");
    float color[4] = {1, 1, 1, 1}, specular[3] = {1, 1, 1}, smoothness = 1;
    reading->material->gloss.unit = UNIT_SMOOTHNESS;
    return json_get_numbers(block, "diffuseFactor", 4, color, error) &&
           json_get_numbers(block, "specularFactor", 3, specular, error) &&
           json_get_number(block, "glossinessFactor", 0, 1, &smoothness, error) &&
           read_color(reading, source, json_field(block, "diffuseTexture"), color, error) &&
           read_product(reading, ROLE_SPECULAR, packed, "rgb", specular, error) &&
           read_product(reading, ROLE_GLOSS, packed, "a", &smoothness, error);
}

static bool read_emissive(const Reading *reading, const cJSON *source, Error *error)
{
    float factors[3] = {0}, strength = 1;
    if (!json_get_numbers(source, "emissiveFactor", 3, factors, error) ||
        !json_get_number(json_field(json_field(source, "extensions"), EMISSIVE_STRENGTH),
                         "emissiveStrength", 0, 1e30f, &strength, error))
        return false;
    bool emits = factors[0] != 0 || factors[1] != 0 || factors[2] != 0;
    if (!emits && json_field(source, "emissiveTexture"))
        notes_add(&reading->material->notes, NOTE_LEFT_OUT, "emissive-factor-zero",
                  "emissiveTexture: its factor is zero");
    if (emits && strength != 1)
        notes_add(&reading->material->notes, NOTE_LEFT_OUT, "emissive-strength",
                  "the emissive strength of %s: a texture holds 0-1, so set it in the engine",
                  number_text(strength, 6).text);
    return !emits || read_product(reading, ROLE_EMISSIVE, json_field(source, "emissiveTexture"), "",
                                  factors, error);
}

/* A normal's scale pulls X and Y towards zero, and an occlusion's strength pulls it towards 1. */
static bool read_relief(const Reading *reading, const cJSON *source, Error *error)
{
    const cJSON *normal = json_field(source, "normalTexture"),
                *occlusion = json_field(source, "occlusionTexture");
    Map *maps = reading->material->maps;
    float scale = 1, strength = 1;
    if (!json_get_number(normal, "scale", -1e6f, 1e6f, &scale, error) ||
        !json_get_number(occlusion, "strength", 0, 1, &strength, error) ||
        !read_texture(reading, normal, "", &maps[ROLE_NORMAL], error) ||
        !read_texture(reading, occlusion, "r", &maps[ROLE_OCCLUSION], error))
        return false;
    reading->material->normal_scale = scale;
    maps[ROLE_OCCLUSION].is_scaled = strength != 1;
    maps[ROLE_OCCLUSION].constant[0] = strength;
    maps[ROLE_OCCLUSION].offset = 1 - strength;
    return true;
}

static bool read_material(const Reading *reading, const cJSON *source, Error *error)
{
    const cJSON *extensions = json_field(source, "extensions"), *extension;
    const cJSON *specular_gloss = json_field(extensions, SPECULAR_GLOSS);
    if (!cJSON_IsObject(source))
        return FAIL(error, "expected an object, in { }");
    cJSON_ArrayForEach (extension, extensions)
        if (extension->string && extension != specular_gloss &&
            strcmp(extension->string, EMISSIVE_STRENGTH) != 0)
            notes_add(&reading->material->notes, NOTE_LEFT_OUT, "gltf-feature-unused",
                      "%s: no texture holds it", extension->string);
    reading->material->stated = STATED_GREEN | STATED_EDGES | STATED_ALPHA_CUTOFF;
    return (specular_gloss ? read_specular_gloss(reading, source, specular_gloss, error)
                           : read_metal_rough(reading, source, error)) &&
           read_emissive(reading, source, error) && read_relief(reading, source, error);
}

/* FILE for the only material, and else FILE_NAME, with the index where the name does not do. */
static const char *name_of(Arena *arena, NameSet *taken, const char *path, const cJSON *source,
                           int index, bool alone)
{
    const char *file = path_name(path), *own = cJSON_GetStringValue(json_field(source, "name"));
    int stem = (int)(path_extension(file) - file);
    char *name = alone         ? arena_format(arena, "%.*s", stem, file)
                 : own && *own ? arena_format(arena, "%.*s_%.100s", stem, file, own)
                               : arena_format(arena, "%.*s_%d", stem, file, index);
    for (char *at = name; at && *at; at++)
        if ((unsigned char)*at < ' ' || strchr("/\\:*?\"<>|", *at))
            *at = '_';
    while (name && name_set_has(taken, name))
        name = arena_format(arena, "%s_%d", name, index);
    if (!name || !name_set_add(arena, taken, name))
        return NULL;
    return path_is_plain_name(name) ? name : "material";
}

static bool add_materials(MaterialList *list, const Gltf *gltf, Error *error)
{
    const cJSON *sources = json_field(gltf->root, "materials"), *source;
    if (!cJSON_IsArray(sources) || !sources->child)
        return FAIL(error, "%s: it has no materials; export it with them", gltf->path);
    if (cJSON_GetArraySize(sources) > MOST_MATERIALS)
        return FAIL(error, "%s: it has more than the limit of 65,536 materials; export it in parts",
                    gltf->path);
    NameSet taken = {0};
    int index = -1;
    cJSON_ArrayForEach (source, sources) {
        const char *name =
            name_of(&list->arena, &taken, gltf->path, source, ++index, !sources->child->next);
        Material *material = name ? material_list_add(list) : NULL;
        if (!material)
            return FAIL_MEMORY(error);
        material->name = name;
        material->origin = material->file = gltf->path;
        if (!read_material(&(Reading){&list->arena, gltf, material}, source, error) &&
            !(material->problem = arena_format(&list->arena, "%s: material %d: %s", gltf->path,
                                               index, error->message)))
            material->problem = OUT_OF_MEMORY;
    }
    return true;
}

bool gltf_add_materials(MaterialList *list, const char *path, Error *error)
{
    Gltf gltf;
    bool ok = gltf_open(path, &gltf, error) && add_materials(list, &gltf, error);
    gltf_close(&gltf);
    return ok;
}
