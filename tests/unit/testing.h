/* cmocka with the headers that it needs first, and seeded random numbers. */
#ifndef BURNISH_TESTS_TESTING_H
#define BURNISH_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define assert_near(got, expected, tolerance)                                          \
    do {                                                                               \
        if (!(fabs((double)(got) - (double)(expected)) <= (tolerance)))                \
            fail_msg("%s is %.9g, not %.9g", #got, (double)(got), (double)(expected)); \
    } while (0)

/* From 0 up to 1. */
static inline double random_unit(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (double)(*seed >> 11) * 0x1p-53;
}

#endif
