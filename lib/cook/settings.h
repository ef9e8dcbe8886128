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

/* The material with the project's defaults, the flags and the profile applied to it. The copy
 * shares the original's notes. */
Material settled_material(const Settings *settings, const Material *material);

#endif
