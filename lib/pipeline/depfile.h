/* What a batch reads and writes, in Make's syntax, which Ninja, CMake and Meson read too. */
#ifndef BURNISH_PIPELINE_DEPFILE_H
#define BURNISH_PIPELINE_DEPFILE_H

#include "pipeline/plan.h"

/* With a `stamp`, that is the one target. Without, each material's textures are. */
bool depfile_text(const Settings *settings, const CookOptions *options, const char *path,
                  const char *stamp, Buffer *text, Error *error);

#endif
