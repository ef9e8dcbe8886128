/* Corrects what validation found, where a correction can be told from the map itself. */
#ifndef BURNISH_VALIDATE_FIX_H
#define BURNISH_VALIDATE_FIX_H

#include "validate/findings.h"

/* Gives each role's corrected rows, or NULL for a role that needs no change. Colours are linear,
 * and normals are 0-1 with the material's own green direction. */
bool fix_surface(Surface *surface, const Profile *profile, const Findings *findings,
                 const Rows *fixed[ROLE_COUNT], Error *error);

#endif
