/* Under a tolerance, a texture of one value gives way to its material's factor. */
#ifndef BURNISH_MODEL_CONSTANTS_H
#define BURNISH_MODEL_CONSTANTS_H

#include "model/group_cook.h"

/* Call before glb_assemble. A use that is folded loses its `reference`. Its texture
 * stays in the file as one block, since no index may change. */
bool constants_fold(Model *model, const CookedGroup *cooked, Error *error);

#endif
