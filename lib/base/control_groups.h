/* The memory limits that Linux's containers and job schedulers set. */
#ifndef BURNISH_BASE_CONTROL_GROUPS_H
#define BURNISH_BASE_CONTROL_GROUPS_H

#include <stdint.h>

/* The least of `size` and the limits on the groups that the file `membership` lists and on those
 * above them, in either version's layout under `root`. */
uint64_t within_control_groups(const char *membership, const char *root, uint64_t size);

#endif
