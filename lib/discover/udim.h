/* UDIM tiles. Each is a material of its own, with a name such as "rock.1001". */
#ifndef BURNISH_DISCOVER_UDIM_H
#define BURNISH_DISCOVER_UDIM_H

#include "discover/material_list.h"

enum { UDIM_ENDING = 5 }; /* a separator and four digits */

/* The tile that the first `length` bytes of a name end in, or 0. */
int udim_tile(const char *name, size_t length);

/* Where ".1001" starts in a tile's name, or else its end. */
const char *udim_ending(const char *material_name);

/* If maps of the list's last material have <UDIM> in their names, replaces it with a material for
 * each tile that there is. Fails only when memory runs out. */
bool udim_expand_last(MaterialList *list, Error *error);

/* Gives the tiles from `first` on the maps without a number that bear their name, and drops the set
 * of those. A set that repeats one of the tiles' roles is a material of its own, and stays. */
void udim_share_maps(MaterialList *list, int first);

#endif
