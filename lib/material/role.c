#include "material/role.h"

#include "optics/fresnel.h"

const RoleInfo ROLES[ROLE_COUNT] = {
    [ROLE_ALBEDO] = {"albedo", 3, .is_color = true, .absent = {0.18f, 0.18f, 0.18f},
                     .absent_text = "mid grey", .other_keys = {"basecolor", "diffuse"}},
    [ROLE_OPACITY] = {"opacity", 1, .absent = {1}},
    [ROLE_SPECULAR] = {"specular", 3, .is_color = true,
                       .absent = {DIELECTRIC_F0, DIELECTRIC_F0, DIELECTRIC_F0}},
    [ROLE_METALLIC] = {"metallic", 1, .absent = {0}},
    [ROLE_NORMAL] = {"normal", 3, .absent = {0.5f, 0.5f, 1}, .absent_text = "flat"},
    [ROLE_GLOSS] = {"gloss", 1, .absent = {0.5f}, .absent_text = "roughness 0.5",
                    .other_keys = {"roughness", "smoothness", "power"}},
    [ROLE_OCCLUSION] = {"occlusion", 1, .absent = {1}},
    [ROLE_EMISSIVE] = {"emissive", 3, .is_color = true, .may_exceed_one = true},
    [ROLE_HEIGHT] = {"height", 1, .absent = {0.5f}},
    [ROLE_MASK] = {"mask", 1, .absent = {1}},
};

static void add_key(RoleKeys *keys, const char *name, Role role)
{
    /* Each key of the gloss role is the name of a unit. */
    int unit = role == ROLE_GLOSS ? names_find(&GLOSS_UNIT_NAMES, name) : 0;
    keys->items[keys->count++] = (RoleKey){name, role, (GlossUnit)unit};
}

RoleKeys role_keys(void)
{
    RoleKeys keys = {0};
    for (int role = 0; role < ROLE_COUNT; role++) {
        add_key(&keys, ROLES[role].name, (Role)role);
        for (int i = 0; i < MOST_OTHER_KEYS && ROLES[role].other_keys[i]; i++)
            add_key(&keys, ROLES[role].other_keys[i], (Role)role);
    }
    return keys;
}
