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
    int method; /* a MipMethod, or negative if neither a flag nor the project names one */
    Quality quality;
    bool perceptual; /* for colour */
    int levels;      /* 0 for all */
    bool strict;     /* any finding of validation fails */
} Settings;

/* The method that a flag, the project or the profile names, and otherwise `usual`. */
MipMethod settings_method(const Settings *settings, MipMethod usual);

/* The material with the project's defaults, the flags and the profile applied to it. The copy
 * shares the original's notes. */
Material settled_material(const Settings *settings, const Material *material);

#endif
