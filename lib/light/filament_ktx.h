/* A cube map in KTX 1, the only container that Filament takes a sky from. */
#ifndef BURNISH_LIGHT_FILAMENT_KTX_H
#define BURNISH_LIGHT_FILAMENT_KTX_H

#include "base/buffer.h"
#include "light/harmonics.h"

/* Whether the path ends in .ktx. */
bool is_filament_ktx_name(const char *path);

/* Appends the file. The cube must be FORMAT_RGBA16F. Its diffuse light goes under the key "sh". */
void filament_ktx_write(const Texture *cube, const Harmonics *harmonics, Buffer *file);

#endif
