/* The options that several commands take, and their reading into Settings. */
#ifndef BURNISH_CMD_OPTIONS_H
#define BURNISH_CMD_OPTIONS_H

#include "arguments.h"
#include "cook/settings.h"

/* Declares a constant, such as OPTION_JSON, for each row of the table. */
#define OPTION(constant, ...) extern const Option constant;
#include "option_table.inl"
#undef OPTION

/* Options that commands list together. */
#define PROFILE_OPTIONS &OPTION_PROFILE, &OPTION_MODEL, &OPTION_POWER_RANGE
#define ENCODING_OPTIONS \
    &OPTION_FORMAT, &OPTION_QUALITY, &OPTION_LEVELS, &OPTION_HEADER, &OPTION_ZSTD
#define FILTER_OPTIONS &OPTION_FILTER, &OPTION_EDGES, &OPTION_ALPHA_CUTOFF

/* Whether the project file is to be searched for above the inputs, as no --project names one. */
bool finds_project(const Arguments *arguments);

/* Loads the project and the profile, then applies each SETTING of the table that was given. */
bool read_settings(Arena *arena, const Arguments *arguments, Settings *settings, Error *error);

/* `*name` holds the default, which --name replaces. Either must be fit to start a file's name. A
 * NULL default stands for an allocation that failed. */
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
