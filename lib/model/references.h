/* Finds the textures and images that must stay as they are. */
#ifndef BURNISH_MODEL_REFERENCES_H
#define BURNISH_MODEL_REFERENCES_H

#include "model/model.h"

#define BASIS_EXTENSION "KHR_texture_basisu"

/* Extensions that give a texture the same picture in another format. A cooked one drops them. */
extern const Names IMAGE_EXTENSIONS;

/* Keeps whatever no material's slot uses, and whatever anything else seems to name. */
bool references_find_kept(Model *model, Error *error);

#endif
