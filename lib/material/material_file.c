#include "material/material_file.h"

#include "base/json.h"
#include "base/path.h"
#include "base/text.h"
#include "material/map_value.h"

#include <math.h>
#include <string.h>

enum { VERSION = 1 };

static const char *const KEYS[] = {"version", "name",   "maps",         "power_range", "green",
                                   "edges",   "filter", "alpha_cutoff", "validation"};

static const struct {
    const char *key;
    Role role;
    GlossUnit unit;
} MAP_KEYS[] = {
    {"albedo", ROLE_ALBEDO, 0},
    {"basecolor", ROLE_ALBEDO, 0},
    {"diffuse", ROLE_ALBEDO, 0},
    {"opacity", ROLE_OPACITY, 0},
    {"specular", ROLE_SPECULAR, 0},
    {"metallic", ROLE_METALLIC, 0},
    {"normal", ROLE_NORMAL, 0},
    {"gloss", ROLE_GLOSS, UNIT_GLOSS},
    {"roughness", ROLE_GLOSS, UNIT_ROUGHNESS},
    {"smoothness", ROLE_GLOSS, UNIT_SMOOTHNESS},
    {"power", ROLE_GLOSS, UNIT_POWER},
    {"occlusion", ROLE_OCCLUSION, 0},
    {"emissive", ROLE_EMISSIVE, 0},
    {"height", ROLE_HEIGHT, 0},
    {"mask", ROLE_MASK, 0},
};

const Names MAP_KEY_NAMES = NAMES_OF(MAP_KEYS);

static bool read_map(Arena *arena, const cJSON *maps, const char *key, Role role,
                     Material *material, Error *error)
{
    const cJSON *item = json_field(maps, key);
    if (cJSON_IsString(item) || (cJSON_IsNumber(item) && fabs(item->valuedouble) < 1e30)) {
        char *text =
            arena_string(arena, cJSON_IsString(item) ? item->valuestring
                                                     : number_text(item->valuedouble, 9).text);
        const char *folder = path_folder(arena, material->file ? material->file : "");
        if (!text || !folder)
            return FAIL_MEMORY(error);
        for (char *at = text; (at = strchr(at, '\\'));) /* the file may come from Windows */
            *at = '/';
        return material_parse_map(arena, material, role, text, folder, error);
    }
    Map map = {.count = cJSON_GetArraySize(item)};
    if (!cJSON_IsArray(item) || map.count < 1 || map.count > 4)
        return FAIL(error, "\"%s\" must be a file name, a number or a list of three numbers", key);
    return json_get_numbers(maps, key, map.count, map.constant, error) &&
           material_set_map(material, role, map, error);
}

static bool read_maps(Arena *arena, const cJSON *maps, Material *material, Error *error)
{
    const char *key_of_role[ROLE_COUNT] = {0};
    if (!maps)
        return FAIL(error,
                    "there is no \"maps\" object; 'burnish init' writes a file to start from");
    if (!json_check_keys(maps, &MAP_KEY_NAMES, error))
        return FAIL_AT(error, "in \"maps\"");
    for (int i = 0; i < COUNT_OF(MAP_KEYS); i++) {
        const char *key = MAP_KEYS[i].key;
        Role role = MAP_KEYS[i].role;
        if (!json_field(maps, key))
            continue;
        if (key_of_role[role])
            return FAIL(error, "\"%s\" and \"%s\" are the same map; keep one", key_of_role[role],
                        key);
        key_of_role[role] = key;
        if (role == ROLE_GLOSS)
            material->gloss.unit = MAP_KEYS[i].unit;
        if (!read_map(arena, maps, key, role, material, error))
            return false;
    }
    if (key_of_role[ROLE_SPECULAR] && key_of_role[ROLE_METALLIC])
        return FAIL(error, "\"specular\" and \"metallic\" belong to different workflows; keep one");
    return true;
}

static bool read_settings(Arena *arena, const cJSON *root, Material *material, Error *error)
{
    MaterialOverrides settings = NO_OVERRIDES;
    float range[2] = {0};
    const char *name = material->name;
    if (!json_get_string(arena, root, "name", &name, error) ||
        !json_get_numbers(root, "power_range", 2, range, error) ||
        !json_get_choice(root, "green", &GREEN_NAMES, &settings.green, error) ||
        !json_get_choice(root, "edges", &EDGES_NAMES, &settings.edges, error) ||
        !json_get_choice(root, "filter", &MIP_FILTER_NAMES, &settings.filter, error) ||
        !json_get_number(root, "alpha_cutoff", 0, 1, &settings.alpha_cutoff, error) ||
        !rules_read(json_field(root, "validation"), &settings.rules, error))
        return false;
    if (!path_is_plain_name(name))
        return FAIL(error,
                    "the name '%s' cannot start a file's name; use one that is not empty, without "
                    "/ \\ : or control characters",
                    name);
    material->name = name;
    material_override(material, &settings);
    material->gloss.range = (PowerRange){range[0], range[1]};
    return !json_field(root, "power_range") || power_range_check(material->gloss.range, error);
}

/* "rock" for rock.material.json and for rock.json. */
static const char *name_of_file(Arena *arena, const char *path)
{
    const char *name = path_name(path);
    size_t length = text_ends_with(name, MATERIAL_FILE_ENDING)
                        ? strlen(name) - strlen(MATERIAL_FILE_ENDING)
                        : (size_t)(path_extension(name) - name);
    return arena_substring(arena, name, length);
}

bool material_file_read(Arena *arena, const char *path, Material *material, Error *error)
{
    *material = material_empty();
    const char *name = name_of_file(arena, path), *file = arena_string(arena, path);
    if (!name || !file)
        return FAIL_MEMORY(error);
    material->name = name;
    material->origin = material->file = file;
    cJSON *root = json_read(path, &material->notes, error);
    if (!root)
        return false;
    bool ok = json_check_version(root, VERSION, error) &&
              json_check_keys(root, &(Names)NAMES_OF(KEYS), error) &&
              read_settings(arena, root, material, error) &&
              read_maps(arena, json_field(root, "maps"), material, error);
    cJSON_Delete(root);
    return ok || FAIL_AT(error, "%s", path);
}

bool material_from_pairs(Arena *arena, const char *text, Material *material, Error *error)
{
    cJSON *maps = cJSON_CreateObject();
    char *key = arena_string(arena, text);
    bool ok = (maps && key) || FAIL_MEMORY(error);
    material->name = "layered";
    material->origin = text;
    while (ok && key) { /* a value may hold commas, so it ends at the last one before the next = */
        char *value = strchr(key, '='), *next = value ? strchr(value + 1, '=') : NULL;
        while (next && next > value && *next != ',')
            next--;
        ok = (value && next != value) || FAIL(error, "write maps as ROLE=MAP,ROLE=MAP");
        if (!ok)
            break;
        *value++ = '\0';
        if (next)
            *next++ = '\0';
        ok = json_add(maps, key, cJSON_CreateString(value)) || FAIL_MEMORY(error);
        key = next;
    }
    ok = ok && read_maps(arena, maps, material, error);
    cJSON_Delete(maps);
    return ok || FAIL_AT(error, "%s", text);
}

static cJSON *map_to_json(Arena *arena, const Map *map)
{
    if (!map->path && !map->from_hex)
        return map->count == 1 ? json_number(map->constant[0])
                               : json_numbers(map->constant, map->count);
    /* Not json_text: a name must keep its bytes to keep leading to its file. */
    const char *text = map_short_text(arena, map);
    return text ? cJSON_CreateString(text) : NULL;
}

cJSON *material_to_json(const Material *material)
{
    Arena arena = {0};
    cJSON *root = json_versioned(VERSION);
    json_add(root, "name", json_text(material->name));
    cJSON *maps = json_add(root, "maps", cJSON_CreateObject());
    for (int role = 0; role < ROLE_COUNT; role++)
        if (material_has(material, (Role)role))
            json_add(maps, material_role_name(material, (Role)role),
                     map_to_json(&arena, &material->maps[role]));
    if (material->gloss.unit <= UNIT_POWER && material->gloss.range.max > 0)
        json_add(root, "power_range",
                 json_numbers((float[]){material->gloss.range.min, material->gloss.range.max}, 2));
    json_add(root, "green", json_text(names_at(&GREEN_NAMES, (int)material->green)));
    json_add(root, "edges", json_text(names_at(&EDGES_NAMES, (int)material->edges)));
    json_add(root, "filter", json_text(names_at(&MIP_FILTER_NAMES, (int)material->filter)));
    if (material->alpha_cutoff > 0)
        json_add(root, "alpha_cutoff", json_number(material->alpha_cutoff));

    rules_to_json(&material->rules, root);

    arena_free(&arena);
    return root;
}
