/* Makes one texture of a profile from a material's surface. */
#ifndef BURNISH_COOK_BAKE_H
#define BURNISH_COOK_BAKE_H

#include "cook/settings.h"
#include "material/surface.h"

bool bake_texture(Surface *surface, const Settings *settings, const TextureRecipe *recipe,
                  Texture *texture, Error *error);

/* The material's own highlights, at full size. The caller frees their image. */
bool bake_lobes(Surface *surface, const Settings *settings, Lobes *lobes, Error *error);

/* Notes the share of the gloss map that `encoding` cannot hold, if there is any. */
bool note_clamped_gloss(Surface *surface, GlossEncoding encoding, double *share, Error *error);

#endif
