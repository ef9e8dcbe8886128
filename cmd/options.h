/* The options that several commands take, and their reading into Settings. */
#ifndef BURNISH_CMD_OPTIONS_H
#define BURNISH_CMD_OPTIONS_H

#include "arguments.h"
#include "cook/settings.h"

extern const Option OPTION_HELP, OPTION_JSON, OPTION_QUIET, OPTION_THREADS;
extern const Option OPTION_OUTPUT_FILE, OPTION_PROFILE, OPTION_MODEL, OPTION_POWER_RANGE;
extern const Option OPTION_METHOD, OPTION_QUALITY, OPTION_LEVELS, OPTION_FORMAT, OPTION_HEADER;
extern const Option OPTION_GREEN, OPTION_GLOSS_UNIT, OPTION_EDGES, OPTION_FILTER,
    OPTION_ALPHA_CUTOFF;

extern const Option OPTION_OUTPUT_FOLDER, OPTION_NAME, OPTION_WORKFLOW, OPTION_CONTAINER,
    OPTION_ZSTD, OPTION_PERCEPTUAL, OPTION_PROJECT, OPTION_NAMED_PROJECT, OPTION_SHADING,
    OPTION_STRICT, OPTION_WAIVE;
extern const Option OPTION_UNIT, OPTION_NORMAL, OPTION_GLOSS, OPTION_ROUGHNESS, OPTION_SMOOTHNESS;

#define PROFILE_OPTIONS &OPTION_PROFILE, &OPTION_MODEL, &OPTION_POWER_RANGE
#define ENCODING_OPTIONS \
    &OPTION_FORMAT, &OPTION_QUALITY, &OPTION_LEVELS, &OPTION_HEADER, &OPTION_ZSTD
#define FILTER_OPTIONS &OPTION_FILTER, &OPTION_EDGES, &OPTION_ALPHA_CUTOFF

/* Whether the project file is whichever lies above the inputs. */
bool finds_project(const Arguments *arguments);

/* Reads whichever of the options above were given, but for --format and the maps. */
bool read_settings(Arena *arena, const Arguments *arguments, Settings *settings, Error *error);

/* Leaves the name as it is without --name, but checks it either way. */
bool read_name(const Arguments *arguments, const char **name, Error *error);

/* Leaves the map absent if the option is. */
bool argument_map(Arena *arena, const Arguments *arguments, const Option *option, Map *map,
                  Error *error);

/* An option that names one of a material's maps. */
typedef struct {
    const Option *option;
    Role role;
    GlossUnit unit;
} MapOption;

// clang-format off
#define LOBE_MAP_OPTIONS \
    {&OPTION_NORMAL, ROLE_NORMAL, 0}, {&OPTION_GLOSS, ROLE_GLOSS, UNIT_GLOSS}, \
    {&OPTION_ROUGHNESS, ROLE_GLOSS, UNIT_ROUGHNESS}, {&OPTION_SMOOTHNESS, ROLE_GLOSS, UNIT_SMOOTHNESS}
// clang-format on

/* A material from the maps that the command line names. Two for one role are an error. */
bool read_material(Arena *arena, const Arguments *arguments, const MapOption *options, int count,
                   Material *material, Error *error);

/* A settled material from LOBE_MAP_OPTIONS. `*count` is how many of its two maps were given. */
bool read_lobe_maps(Arena *arena, const Arguments *arguments, const Settings *settings,
                    Material *material, int *count, Error *error);

#endif
