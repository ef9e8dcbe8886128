/* Tells what a map is from its file's name, as authoring tools and texture libraries write it. */
#ifndef BURNISH_DISCOVER_NAMING_H
#define BURNISH_DISCOVER_NAMING_H

#include "material/material.h"

typedef enum {
    HINT_NONE,
    HINT_ROUGHNESS,
    HINT_SMOOTHNESS,
    HINT_GLOSS, /* logarithmic gloss or smoothness, as the profile says */
    HINT_GREEN_UP,
    HINT_GREEN_DOWN,
} Hint;

/* Of two candidates for one role the lower rank is plainly meant. Equal ranks are a conflict. */
typedef enum { RANK_FIRST, RANK_SECOND, RANK_THIRD, RANK_PACKED } Rank;

typedef struct {
    Role role;
    const char *channels; /* "" for the whole file */
    Hint hint;
    Rank rank;
} MapUse;

typedef struct {
    size_t stem_length; /* the material's name starts the file's, and may be empty */
    MapUse uses[3];
    int use_count;
} MapName;

/* False if the name gives no role. "lamp_base_color.png" is the base colour of "lamp", or with
 * `one_word` the colour of "lamp_base"; only its neighbours can say which. */
bool map_name_parse(const char *file_name, bool one_word, MapName *name);

/* Each sets the way up, if the hint or the normal map's name gives one. */
void material_follow_green_hint(Material *material, Hint hint);
void material_infer_green(Material *material);

bool is_name_separator(char c);

#endif
