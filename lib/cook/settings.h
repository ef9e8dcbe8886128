/* What `cook`, `mips` and `pack` are told, besides their inputs. */
#ifndef BURNISH_COOK_SETTINGS_H
#define BURNISH_COOK_SETTINGS_H

#include "material/profile.h"
#include "mip/signal.h"

typedef struct {
    Profile profile;
    MaterialOverrides overrides;
    MipMethod method;
    Quality quality;
    int levels;  /* 0 for all */
    bool strict; /* any finding of validation fails */
} Settings;

/* The defaults, under a profile as profile_load names it. */
static inline bool settings_init(Arena *arena, const char *profile, Settings *settings,
                                 Error *error)
{
    *settings = (Settings){.overrides = NO_OVERRIDES, .quality = QUALITY_DEFAULT};
    return profile_load(arena, profile, &settings->profile, error);
}

/* The material as these settings have it read. The copy shares the original's notes. */
static inline Material settled_material(const Settings *settings, const Material *material)
{
    Material settled = *material;
    material_override(&settled, &settings->overrides);
    profile_settle(&settings->profile, &settled);
    return settled;
}

#endif
