/* What the POSIX files share. */
#ifndef BURNISH_BASE_OS_POSIX_H
#define BURNISH_BASE_OS_POSIX_H

#include "base/os.h"

#include <time.h>

/* "PATH: cannot ACTION: " and what errno means for the user. Returns false. */
bool fail_with_errno(Error *error, const char *path, const char *action);

static inline int64_t nanoseconds(struct timespec time)
{
    return (int64_t)((uint64_t)time.tv_sec * NANOSECONDS + (uint64_t)time.tv_nsec);
}

#endif
