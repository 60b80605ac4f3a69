#include "pool/machine.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/files.h"

static char root[] = "/tmp/frusta-cgroup-XXXXXX";

static void write_text(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static void make_groups(void) {
    cr_assert(mkdtemp(root) && chdir(root) == 0);
    const char *folders[] = {"pod", "pod/box", "cpu", "memory"};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++)
        cr_assert_eq(mkdir(folders[i], 0700), 0);
    write_text("membership", "1:name=systemd:/other\n0::/pod/box\n");
}

static void remove_groups(void) {
    test_remove_folder(root);
}

TestSuite(machine, .init = make_groups, .fini = remove_groups);

Test(machine, without_limits_it_is_the_whole_machine) {
    write_text("pod/box/memory.max", "max\n");
    write_text("memory/memory.limit_in_bytes", "9223372036854771712\n");
    cr_expect_eq(fr_usable_memory(root, "membership"),
                 (uint64_t)(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)));
    int cpus = fr_usable_cpus(root, "membership");
    write_text("pod/box/cpu.max", "max 100000\n");
    cr_expect_eq(fr_usable_cpus(root, "membership"), cpus);
}

Test(machine, the_tightest_ancestor_counts) {
    write_text("pod/box/memory.max", "3000000\n");
    write_text("pod/memory.max", "2000000\n");
    write_text("pod/cpu.max", "50000 100000\n");
    cr_expect_eq(fr_usable_memory(root, "membership"), 2000000);
    cr_expect_eq(fr_usable_cpus(root, "membership"), 1);
}

Test(machine, version_1_groups_count) {
    write_text("memory/memory.limit_in_bytes", "4000000\n");
    write_text("cpu/cpu.cfs_quota_us", "100000\n");
    write_text("cpu/cpu.cfs_period_us", "100000\n");
    cr_expect_eq(fr_usable_memory(root, "membership"), 4000000);
    cr_expect_eq(fr_usable_cpus(root, "membership"), 1);
}
