/* The limits that Linux's containers and job schedulers set.
 *
 * `membership` is the file that lists the process's groups, and `root` the folder that holds the
 * groups, in the layout of version 1 or 2. A limit on a group also binds all groups below it. */
#ifndef BURNISH_BASE_CONTROL_GROUPS_H
#define BURNISH_BASE_CONTROL_GROUPS_H

#include <stdint.h>

#define CONTROL_GROUPS_MEMBERSHIP "/proc/self/cgroup"
#define CONTROL_GROUPS_ROOT "/sys/fs/cgroup"

/* The least of `bytes` and the groups' limits on memory. */
uint64_t control_groups_limit_memory(const char *membership, const char *root, uint64_t bytes);

/* The least of `cores` and the groups' quotas of processor time, rounded up to whole cores. */
int control_groups_limit_cores(const char *membership, const char *root, int cores);

#endif
