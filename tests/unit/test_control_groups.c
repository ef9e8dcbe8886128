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
    return control_groups_limit_memory("membership", root, MACHINE);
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

static int cores(const char *root, const char *membership)
{
    put(".", "membership", membership);
    return control_groups_limit_cores("membership", root, 64);
}

TEST(version_2_gives_the_least_quota_in_whole_cores)
{
    put("cpu2", "cpu.max", "max 100000\n");
    put("cpu2/job", "cpu.max", "125000 50000\n");
    put("cpu2/job/wide", "cpu.max", "800000 100000\n");
    put("cpu2/job/slow", "cpu.max", "1000 100000\n");
    put("cpu2/vast", "cpu.max", "9000000 100000\n");
    assert_int_equal(cores("cpu2", "0::/\n"), 64);
    assert_int_equal(cores("cpu2", "0::/job/wide\n"), 3);
    assert_int_equal(cores("cpu2", "0::/job/slow\n"), 1);
    assert_int_equal(cores("cpu2", "0::/vast\n"), 64);
}

static void put_quota(const char *folder, const char *quota)
{
    put(folder, "cpu.cfs_quota_us", quota);
    put(folder, "cpu.cfs_period_us", "100000\n");
}

TEST(version_1_finds_the_quota_under_either_name_of_a_shared_hierarchy)
{
    put("cpu1", "other", "");
    put_quota("cpu1/cpu,cpuacct", "-1\n");
    put_quota("cpu1/cpu,cpuacct/job", "400000\n");
    put_quota("cpu1/cpu", "-1\n");
    put_quota("cpu1/cpu/linked", "200000\n");
    assert_int_equal(cores("cpu1", "3:cpu,cpuacct:/\n"), 64);
    assert_int_equal(cores("cpu1", "3:cpu,cpuacct:/job/step\n"), 4);
    assert_int_equal(cores("cpu1", "3:cpuacct,cpu:/linked\n"), 2);
    assert_int_equal(cores("cpu1", "3:cpu:/linked\n"), 2);
    assert_int_equal(cores("cpu1", "3:cpuset:/linked\n2:cpuacct,memory:/linked\n"), 64);
}

TEST(without_groups_there_is_no_limit)
{
    assert_int_equal(control_groups_limit_memory("absent", "absent", MACHINE), MACHINE);
    assert_int_equal(granted("absent", "\nwords\n1:\n0::/job"), MACHINE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_2_gives_the_least_limit_on_the_way_up),
        cmocka_unit_test(version_1_follows_the_memory_controller_alone),
        cmocka_unit_test(version_2_gives_the_least_quota_in_whole_cores),
        cmocka_unit_test(version_1_finds_the_quota_under_either_name_of_a_shared_hierarchy),
        cmocka_unit_test(without_groups_there_is_no_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
