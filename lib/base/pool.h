/* Worker threads for parallel loops, which may nest. */
#ifndef BURNISH_BASE_POOL_H
#define BURNISH_BASE_POOL_H

#include "base/common.h"

typedef struct Pool Pool;

/* `slot` is below pool_slots(pool, count), and no two tasks of one loop hold the same slot at once,
 * so it can pick scratch memory. The thread that called pool_run has slot 0. */
typedef void Task(void *context, int index, int slot);

/* `threads` includes the caller. If the system grants fewer, the pool works with those. */
Pool *pool_create(int threads);
void pool_destroy(Pool *pool);
int pool_slots(const Pool *pool, int count);

/* Runs tasks 0 to count - 1 and returns when all have ended. Tasks start in order, so one may wait
 * for an earlier one. */
void pool_run(Pool *pool, int count, Task *task, void *context);

/* For the tasks of an outermost loop, to share memory. Waits until `amount` fits beside what others
 * hold, or until they hold nothing, and meanwhile helps with their inner loops. */
void pool_reserve(Pool *pool, uint64_t amount, uint64_t limit);
void pool_release(Pool *pool, uint64_t amount);

#endif
