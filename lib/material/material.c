#include "material/material.h"

#include "base/text.h"

#include <string.h>

static const char *const GLOSS_READINGS[] = {"gloss", "smoothness"};
const Names GLOSS_READING_NAMES = NAMES_OF(GLOSS_READINGS);

static const char *const GREENS[] = {"up", "down", "auto"};
const Names GREEN_NAMES = {GREENS, sizeof *GREENS, GREEN_AUTO};
const Names SOURCE_GREEN_NAMES = NAMES_OF(GREENS);

Material material_empty(void)
{
    return (Material){
        .name = "", .origin = "", .subfolder = "", .gloss.unit = UNIT_ROUGHNESS, .normal_scale = 1};
}

bool material_set_problem(Arena *arena, Material *material, const Error *problem)
{
    material->problem = arena_string(arena, problem->message);
    material->problem_code = problem->code;
    return material->problem != NULL;
}

bool material_check(const Material *material, Error *error)
{
    if (material->problem)
        return FAIL_AS(error, material->problem_code, "%s", material->problem);
    return true;
}

int material_files(const Material *material, const char *files[MOST_MATERIAL_FILES])
{
    int count = 0;
    if (material->file)
        files[count++] = material->file;
    if (material->table)
        files[count++] = material->table;
    if (material->second_table)
        files[count++] = material->second_table;
    for (int role = 0; role < ROLE_COUNT; role++)
        if (material->maps[role].path)
            files[count++] = map_file(&material->maps[role]);
    return count;
}

bool material_alpha_is_opacity(const Material *material)
{
    const Map *albedo = &material->maps[ROLE_ALBEDO];
    if (material_has(material, ROLE_OPACITY) || !albedo->path || albedo->count > 0)
        return false;
    for (const Map *map = material->maps; map < material->maps + ROLE_COUNT; map++)
        if (map->path && map->count == 1 && map->channels[0] == ALPHA &&
            strcmp(map->path, albedo->path) == 0)
            return false;
    return true;
}

const char *material_role_name(const Material *material, Role role)
{
    return role == ROLE_GLOSS ? names_at(&GLOSS_UNIT_NAMES, (int)material->gloss.unit)
                              : ROLES[role].name;
}

static bool check_constant(const Material *material, Role role, const Map *map, Error *error)
{
    const char *name = material_role_name(material, role);
    if (map->from_hex && !ROLES[role].is_color)
        return FAIL(error, "%s is not a colour; give it as numbers from 0 to 1", name);
    if (role == ROLE_GLOSS)
        return gloss_check_value(map->constant[0], material->gloss.unit, error);
    for (int i = 0; i < map->count; i++) {
        float value = map->constant[i];
        if (value < 0 || (value > 1 && !ROLES[role].may_exceed_one))
            return FAIL(error, "%s must be from 0 to 1, not %s%s", name, number_text(value, 6).text,
                        ROLES[role].is_color ? "; write an sRGB colour as #rrggbb" : "");
    }
    return true;
}

bool material_set_map(Material *material, Role role, Map map, Error *error)
{
    int count = map.count;
    const char *wanted = "one";
    bool fits = count <= 1;
    if (role == ROLE_NORMAL) {
        wanted = "two or three";
        fits = count == 0 || count == 2 || count == 3;
    } else if (ROLES[role].is_color) {
        wanted = "one or three";
        fits = count <= 1 || count == 3;
    }
    if (!fits)
        return FAIL(error, "%s takes %s %s, not %d", material_role_name(material, role), wanted,
                    map.path ? "of a file's channels" : "of a constant's numbers", count);
    if (!map.path && count > 0 && !check_constant(material, role, &map, error))
        return false;
    material->maps[role] = map;
    return true;
}

unsigned material_filled_roles(const Material *material)
{
    unsigned roles = 0, workflows = ROLE_BIT(ROLE_METALLIC) | ROLE_BIT(ROLE_SPECULAR);
    for (int role = 0; role < ROLE_COUNT; role++)
        if (material_has(material, (Role)role))
            roles |= ROLE_BIT(role);
    return roles & workflows ? roles | workflows : roles;
}

void material_borrow_maps(Material *to, const Material *from)
{
    unsigned roles = material_filled_roles(from) & ~material_filled_roles(to);
    for (int role = 0; role < ROLE_COUNT; role++)
        if (roles & ROLE_BIT(role))
            to->maps[role] = from->maps[role];
    to->named_roles |= from->named_roles & roles;
    if (roles & ROLE_BIT(ROLE_NORMAL)) {
        to->green = from->green;
        to->green_is_guessed = from->green_is_guessed;
        to->stated |= from->stated & STATED_GREEN;
    }
    if (roles & ROLE_BIT(ROLE_GLOSS)) {
        to->gloss = from->gloss;
        to->gloss_unit_is_open = from->gloss_unit_is_open;
    }
}

void material_override(Material *material, const MaterialOverrides *overrides)
{
    GlossUnit unit = material->gloss.unit;
    if (overrides->gloss_unit >= 0 && (unit == UNIT_GLOSS || unit == UNIT_SMOOTHNESS)) {
        material->gloss.unit = (GlossUnit)overrides->gloss_unit;
        material->gloss_unit_is_open = false;
    }
    material->rules = rules_changed(material->rules, &overrides->rules);
    if (overrides->green == GREEN_AUTO) {
        material->green_is_guessed |= !(material->stated & STATED_GREEN);
        material->stated |= STATED_GREEN;
    } else if (overrides->green >= 0) {
        material->green = (Green)overrides->green;
        material->green_is_guessed = false;
        material->stated |= STATED_GREEN;
    }
    if (overrides->edges >= 0) {
        material->edges = (Edges)overrides->edges;
        material->stated |= STATED_EDGES;
    }
    if (overrides->filter >= 0) {
        material->filter = (Filter)overrides->filter;
        material->stated |= STATED_FILTER;
    }
    if (overrides->alpha_cutoff >= 0) {
        material->alpha_cutoff = overrides->alpha_cutoff;
        material->stated |= STATED_ALPHA_CUTOFF;
    }
}

void material_apply_defaults(Material *material, MaterialOverrides defaults)
{
    if (material->stated & STATED_GREEN)
        defaults.green = -1;
    if (material->stated & STATED_EDGES)
        defaults.edges = -1;
    if (material->stated & STATED_FILTER)
        defaults.filter = -1;
    if (material->stated & STATED_ALPHA_CUTOFF)
        defaults.alpha_cutoff = -1;
    defaults.rules = (Rules){0};
    material_override(material, &defaults);
}
