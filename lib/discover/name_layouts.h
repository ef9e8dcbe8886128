/* Names that spell out several roles, and so the layout of a packed map. */
#ifndef BURNISH_DISCOVER_NAME_LAYOUTS_H
#define BURNISH_DISCOVER_NAME_LAYOUTS_H

#include "discover/name_tags.h"

/* Roles in the order of their channels, as in rock_Normal_AO or rock_R_AO_H. */
bool read_spelled_out(const Trimmed *name, NameReading *reading);

/* When Blender packs images for glTF it joins their names, as in rock_Metallic-rock_Roughness. */
bool read_joined_names(const Trimmed *name, NameReading *reading);

#endif
