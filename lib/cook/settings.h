/* What `cook`, `mips` and `pack` are told, besides their inputs. */
#ifndef BURNISH_COOK_SETTINGS_H
#define BURNISH_COOK_SETTINGS_H

#include "discover/udim.h"
#include "material/profile.h"
#include "mip/signal.h"

typedef struct Settings Settings;
struct Settings {
    Profile profile;
    const char *chosen_profile; /* by a flag, which no override changes; or NULL */
    const char *project;        /* its file, or NULL */
    MaterialOverrides defaults, overrides;
    int method; /* a MipMethod, or negative if neither a flag nor the project names one */
    Quality quality;
    bool perceptual; /* for colour */
    int levels;      /* 0 for all */
    bool strict;     /* any finding of validation fails */
    int format;      /* a PixelFormat for every texture, or negative for the profile's own */
    int max_size;    /* of a top level's longer side; 0 for no limit */
    float tolerance; /* of the shading error, or 0 for none */
    bool pads; /* fill the texels that are outside the mask, or clear, from their neighbours */
    LoneImage lone_image; /* an override's "as" */

    /* One for each combination of the project's overrides that some material matches. */
    const Settings *variants;
    int variant_count;
};

/* The settings with the project's overrides for this material. */
const Settings *settings_for(const Settings *settings, const Material *material);

/* The method that a flag, the project or the profile names, and otherwise `usual`. */
MipMethod settings_method(const Settings *settings, MipMethod usual);

/* The material with the project's defaults and overrides, the flags and the profile applied to it.
 * The copy shares the original's notes. */
Material settled_material(const Settings *settings, const Material *material);

#endif
