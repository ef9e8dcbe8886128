/* The parts that a map can play in a material. */
#ifndef BURNISH_MATERIAL_ROLE_H
#define BURNISH_MATERIAL_ROLE_H

#include "base/names.h"
#include "shading/gloss.h"

/* To add a role, put it before ROLE_MASK and give it a row of ROLES. */
typedef enum {
    ROLE_ALBEDO, /* diffuse colour beside a specular map, else base colour */
    ROLE_OPACITY,
    ROLE_SPECULAR,
    ROLE_METALLIC,
    ROLE_NORMAL,
    ROLE_GLOSS, /* in any unit */
    ROLE_OCCLUSION,
    ROLE_EMISSIVE,
    ROLE_HEIGHT,
    ROLE_MASK, /* white where the mesh uses the maps; only validation reads it */
    ROLE_COUNT
} Role;

#define ROLE_BIT(role) (1u << (role))

enum { MOST_OTHER_KEYS = 3 };

typedef struct {
    const char *name;
    int planes;
    bool is_color;
    float absent[3];         /* the value used when the map is missing */
    const char *absent_text; /* that value in words, if a missing map deserves a note */
    bool may_exceed_one;
    const char *other_keys[MOST_OTHER_KEYS]; /* what a material file may write in place of `name` */
} RoleInfo;

extern const RoleInfo ROLES[ROLE_COUNT];

/* A word that names a role in a material file, such as "basecolor" or "roughness". */
typedef struct {
    const char *name;
    Role role;
    GlossUnit unit; /* only for ROLE_GLOSS */
} RoleKey;

typedef struct {
    RoleKey items[ROLE_COUNT * (1 + MOST_OTHER_KEYS)];
    int count;
} RoleKeys;

/* Every role's name and other keys, in the order of the roles. */
RoleKeys role_keys(void);

/* The result points into `keys`. */
static inline Names role_key_names(const RoleKeys *keys)
{
    return (Names){keys->items, sizeof keys->items[0], keys->count};
}

#endif
