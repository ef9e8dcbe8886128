#include "testing.h"

#include "base/pool.h"

#include <stdatomic.h>

enum { OUTER = 23, INNER = 57, MOST_SLOTS = 8 };

typedef struct {
    Pool *pool;
    atomic_int runs[OUTER][INNER];
    atomic_int faults;
} Tally;

typedef struct {
    Tally *tally;
    int outer;
    atomic_int held[MOST_SLOTS];
} Loop;

static void inner_task(void *context, int index, int slot)
{
    Loop *loop = context;
    if (slot >= pool_slots(loop->tally->pool, INNER) || atomic_fetch_add(&loop->held[slot], 1))
        atomic_fetch_add(&loop->tally->faults, 1);
    for (int i = 0; i < 100; i++)
        atomic_fetch_add(&loop->tally->runs[loop->outer][index], 1);
    atomic_fetch_sub(&loop->held[slot], 1);
}

static void outer_task(void *context, int index, int slot)
{
    (void)slot;
    Loop loop = {.tally = context, .outer = index};
    pool_run(loop.tally->pool, INNER, inner_task, &loop);
}

TEST(nested_loops_run_each_task_once_in_a_slot_of_its_own)
{
    for (int round = 0; round < 40; round++) {
        Tally tally = {.pool = pool_create(1 + round % MOST_SLOTS)};
        assert_non_null(tally.pool);
        pool_run(tally.pool, OUTER, outer_task, &tally);
        pool_destroy(tally.pool);
        assert_int_equal(tally.faults, 0);
        for (int i = 0; i < OUTER * INNER; i++)
            assert_int_equal(tally.runs[i / INNER][i % INNER], 100);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nested_loops_run_each_task_once_in_a_slot_of_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
