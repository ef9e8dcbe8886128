/* What `cook`, `mips` and `pack` are told, besides their inputs. */
#ifndef BURNISH_COOK_SETTINGS_H
#define BURNISH_COOK_SETTINGS_H

#include "discover/udim.h"
#include "material/profile.h"
#include "mip/signal.h"

typedef struct {
    Profile profile;
    const char *project; /* its file, or NULL */
    MaterialOverrides defaults, overrides;
    MipMethod method;
    Quality quality;
    bool perceptual; /* for colour */
    int levels;      /* 0 for all */
    bool strict;     /* any finding of validation fails */
} Settings;

/* A fitted lobe's direction depends on the gloss, whichever texture holds that. */
static inline bool normals_follow_gloss(const Settings *settings)
{
    return settings->method == METHOD_FIT &&
           profile_find(&settings->profile, QUANTITY_GLOSS, 0).texture >= 0;
}

/* The material as these settings have it read. The copy shares the original's notes. */
static inline Material settled_material(const Settings *settings, const Material *material)
{
    Material settled = *material;
    if (*udim_ending(material->name) &&
        !(settled.stated & STATED_EDGES)) { /* a tile does not repeat */
        settled.edges = EDGES_CLAMP;
        settled.stated |= STATED_EDGES;
    }
    for (int role = 0; role < ROLE_COUNT; role++)
        settled.maps[role].tag = ROLE_TAG(role);
    material_apply_defaults(&settled, settings->defaults);
    material_override(&settled, &settings->overrides);
    profile_settle(&settings->profile, &settled);
    return settled;
}

#endif
