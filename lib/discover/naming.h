/* The ways to read one file's name as a stem and a role. Its neighbours choose among them, in
 * folder_names.h. */
#ifndef BURNISH_DISCOVER_NAMING_H
#define BURNISH_DISCOVER_NAMING_H

#include "discover/name_reading.h"

enum { MOST_READINGS = 12 };

/* Those of FORM_SUFFIX and FORM_SPELLED_OUT come first, from the longest ending to the shortest:
 * "lamp_base_color" is the base colour of "lamp", or else the colour of "lamp_base". */
typedef struct {
    NameReading items[MOST_READINGS];
    int count;
} NameReadings;

/* `name` has no extension. Gives all the readings but the loose ones. */
void name_readings(const Conventions *conventions, const char *name, NameReadings *readings);

/* Finds a role that is not a word of its own at the end of the name. */
bool name_loose_reading(const Conventions *conventions, const char *name, NameReading *reading);

/* Whether the reading gives a role, by a word that seldom means anything else. */
bool reading_is_firm(const NameReading *reading);

/* Whether two names give their roles by the same word, in any letter case. */
bool readings_share_word(const char *first_name, const NameReading *first, const char *second_name,
                         const NameReading *second);

/* Sets the way up that a normal map's name gives or suggests. */
void material_follow_name(Material *material, const char *name, const NameReading *reading);

/* The likeliest reading of a file that has no neighbours, by the built-in conventions. */
typedef struct {
    size_t stem_length;
    MapUse uses[MOST_USES];
    int use_count;
} MapName;

/* False if the name gives no role. With `one_word`, the role's words may hold no separator. */
bool map_name_parse(const char *file_name, bool one_word, MapName *name);

/* Sets the way up, if the normal map's name gives one. */
void material_infer_green(Material *material);

#endif
