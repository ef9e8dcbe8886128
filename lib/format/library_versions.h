/* Which libraries the program is running with. */
#ifndef BURNISH_FORMAT_LIBRARY_VERSIONS_H
#define BURNISH_FORMAT_LIBRARY_VERSIONS_H

#include "base/buffer.h"

/* Appends one line that names the version of each library that can change a byte of a texture, for
 * a cache's key. These are the versions loaded at run time, wherever a library reports its own. */
void image_library_versions(Buffer *text);

#endif
