/* Joins the sets of one folder that are parts of one material, and shares maps among variants. */
#ifndef BURNISH_DISCOVER_VARIANTS_H
#define BURNISH_DISCOVER_VARIANTS_H

#include "discover/set_meanings.h"

/* `sets` are those of the list's last `count` materials. A material whose maps have all gone to
 * others is removed from the list. */
void variants_share_maps(Folder *folder, const MapSet *sets, int count);

#endif
