/* Tells the user how much of a gloss map the target encoding cannot hold. */
#ifndef BURNISH_MATERIAL_GLOSS_CLAMP_H
#define BURNISH_MATERIAL_GLOSS_CLAMP_H

#include "material/surface.h"
#include "shading/gloss_kernels.h"

/* Sets `*share` to the share of texels in `gloss` that the conversion clamps, and if there are any,
 * adds a note of this kind to the surface's. A warning is printed apart from its material's other
 * notes, so it also names the material and the remedy. `gloss` may be NULL after a failure. */
bool gloss_note_clamping(Surface *surface, const Rows *gloss, GlossConversion conversion,
                         NoteKind kind, double *share, Error *error);

/* The same for the surface's own gloss map, as a plain note. */
bool note_clamped_gloss(Surface *surface, GlossEncoding encoding, double *share, Error *error);

#endif
