#include "base/pool.h"

#include "base/os.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct Loop {
    struct Loop *older;
    Task *task;
    void *context;
    int count;
    atomic_int next;
    int joined; /* slots handed out */
    int active; /* threads still inside */
} Loop;

struct Pool {
    Monitor *monitor; /* guards everything here and in the loops, but `next` */
    Loop *newest;
    uint64_t reserved;
    bool closing;
    int worker_count;
    Thread *workers[];
};

int pool_slots(const Pool *pool, int count)
{
    return min_int(pool->worker_count + 1, count);
}

/* Enters and leaves with the lock held. */
static void take_part(Pool *pool, Loop *loop)
{
    int slot = loop->joined++;
    loop->active++;
    os_unlock(pool->monitor);
    for (int index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->task(loop->context, index, slot);
    os_lock(pool->monitor);
    if (--loop->active == 0)
        os_wake_all(pool->monitor);
}

/* Helps with a loop that began after `own`, or sleeps until something changes. Older loops are left
 * alone: this thread may be in the middle of one of their tasks. */
static void help_or_wait(Pool *pool, const Loop *own)
{
    for (Loop *loop = pool->newest; loop && loop != own; loop = loop->older) {
        if (atomic_load(&loop->next) < loop->count &&
            loop->joined < pool_slots(pool, loop->count)) {
            take_part(pool, loop);
            return;
        }
    }
    os_wait(pool->monitor);
}

static void work(void *context)
{
    Pool *pool = context;
    os_lock(pool->monitor);
    while (!pool->closing)
        help_or_wait(pool, NULL);
    os_unlock(pool->monitor);
}

void pool_run(Pool *pool, int count, Task *task, void *context)
{
    if (pool_slots(pool, count) <= 1) {
        for (int index = 0; index < count; index++)
            task(context, index, 0);
        return;
    }
    os_lock(pool->monitor);
    Loop loop = {.older = pool->newest, .task = task, .context = context, .count = count};
    pool->newest = &loop;
    os_wake_all(pool->monitor);
    take_part(pool, &loop);
    while (loop.active > 0)
        help_or_wait(pool, &loop);
    Loop **link = &pool->newest;
    while (*link != &loop)
        link = &(*link)->older;
    *link = loop.older;
    os_unlock(pool->monitor);
}

void pool_reserve(Pool *pool, uint64_t amount, uint64_t limit)
{
    os_lock(pool->monitor);
    const Loop *outermost = pool->newest;
    while (outermost && outermost->older)
        outermost = outermost->older;
    while (pool->reserved > 0 && pool->reserved + amount > limit)
        help_or_wait(pool, outermost);
    pool->reserved += amount;
    os_unlock(pool->monitor);
}

void pool_release(Pool *pool, uint64_t amount)
{
    os_lock(pool->monitor);
    pool->reserved -= amount;
    os_wake_all(pool->monitor);
    os_unlock(pool->monitor);
}

Pool *pool_create(int threads)
{
    Pool *pool = calloc(1, sizeof *pool + (size_t)threads * sizeof(Thread *));
    if (!pool || !(pool->monitor = os_monitor_create())) {
        free(pool);
        return NULL;
    }
    os_lock(pool->monitor);
    while (pool->worker_count < threads - 1 &&
           (pool->workers[pool->worker_count] = os_thread_start(work, pool)))
        pool->worker_count++;
    os_unlock(pool->monitor);
    return pool;
}

void pool_destroy(Pool *pool)
{
    if (!pool)
        return;
    os_lock(pool->monitor);
    pool->closing = true;
    os_wake_all(pool->monitor);
    os_unlock(pool->monitor);
    for (int i = 0; i < pool->worker_count; i++)
        os_thread_join(pool->workers[i]);
    os_monitor_destroy(pool->monitor);
    free(pool);
}
