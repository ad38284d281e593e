#include "server/base/machine.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#include <sys/stat.h>
#include <unistd.h>

TEST(the_least_limit_of_the_machine_and_its_cgroups_holds) {
    const char *folders[] = {"proc",
                             "proc/self",
                             "sys",
                             "sys/fs",
                             "sys/fs/cgroup",
                             "sys/fs/cgroup/a",
                             "sys/fs/cgroup/a/b",
                             "sys/fs/cgroup/memory"};
    const char *root = scratch_path(".");
    size_t physical = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    assert_int_equal(machine_memory(root), physical);
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++)
        assert_int_equal(mkdir(scratch_path(folders[i]), 0700), 0);

    scratch_write("proc/self/cgroup", "0::/a/b\n");
    scratch_write("sys/fs/cgroup/a/b/memory.max", "max\n");
    assert_int_equal(machine_memory(root), physical);
    scratch_write("sys/fs/cgroup/a/memory.max", "3000000\n");
    assert_int_equal(machine_memory(root), 3000000);

    scratch_write("proc/self/cgroup", "5:cpu:/a\n4:memory:/not/mounted\n");
    scratch_write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    assert_int_equal(machine_memory(root), physical);
    scratch_write("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000000\n");
    assert_int_equal(machine_memory(root), 2000000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_limit_of_the_machine_and_its_cgroups_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
