/* What the POSIX files share. */
#ifndef BURNISH_BASE_OS_POSIX_H
#define BURNISH_BASE_OS_POSIX_H

#include "base/os.h"

/* "PATH: cannot ACTION: " and what errno means for the user. Returns false. */
bool fail_with_errno(Error *error, const char *path, const char *action);

#endif
