/* Makes a material from a set whose files' meanings are settled. */
#ifndef BURNISH_DISCOVER_SET_MATERIAL_H
#define BURNISH_DISCOVER_SET_MATERIAL_H

#include "discover/set_meanings.h"

/* Chooses a file for each role, and notes the ones that lose. If two are as good, the material
 * gets a `problem`. False when memory runs out. */
bool set_fill_material(Folder *folder, MapSet set, Material *material);

#endif
