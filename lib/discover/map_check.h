/* Checks that maps look like what their names say. A search trusts a plain name without decoding
 * the file, so this is for whoever decodes it. */
#ifndef BURNISH_DISCOVER_MAP_CHECK_H
#define BURNISH_DISCOVER_MAP_CHECK_H

#include "material/surface.h"

/* Looks at the maps among the surface's sources that have their roles from their names alone. Fails
 * for one that plainly is something else, and adds a warning for one that probably is. */
bool surface_check_named_maps(Surface *surface, Error *error);

#endif
