/* The files are laid out as in Linux's admin-guide/cgroup-v1 and cgroup-v2. */
#include "testing.h"

#include "base/control_groups.h"
#include "base/os.h"

enum { MACHINE = 9000 };

static void put(const char *folder, const char *name, const char *text)
{
    char path[200];
    assert_true(os_make_folder(folder, &(Error){0}));
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static uint64_t granted(const char *root, const char *membership)
{
    put(".", "membership", membership);
    return within_control_groups("membership", root, MACHINE);
}

TEST(version_2_gives_the_least_limit_on_the_way_up)
{
    put("v2", "memory.max", "max\n");
    put("v2/job", "memory.max", "300\n");
    put("v2/job/step", "memory.max", "500\n");
    assert_int_equal(granted("v2", "0::/job/step\n"), 300);
    assert_int_equal(granted("v2", "0::/\n"), MACHINE);
}

TEST(version_1_follows_the_memory_controller_alone)
{
    put("v1", "other", "");
    put("v1/memory", "memory.limit_in_bytes", "700\n");
    put("v1/memory/job", "memory.limit_in_bytes", "9223372036854771712\n");
    put("v1/memory/small", "memory.limit_in_bytes", "100\n");
    assert_int_equal(granted("v1", "5:cpu:/small\n4:memory:/job\n0::/\n"), 700);
    assert_int_equal(granted("v1", "4:memory:/small\n"), 100);
    /* A container sees its own group as the root, under the host's name for it. */
    assert_int_equal(granted("v1", "4:memory:/docker/1f2e\n"), 700);
}

TEST(without_groups_there_is_no_limit)
{
    assert_int_equal(within_control_groups("absent", "absent", MACHINE), MACHINE);
    assert_int_equal(granted("absent", "\nwords\n1:\n0::/job"), MACHINE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_2_gives_the_least_limit_on_the_way_up),
        cmocka_unit_test(version_1_follows_the_memory_controller_alone),
        cmocka_unit_test(without_groups_there_is_no_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
