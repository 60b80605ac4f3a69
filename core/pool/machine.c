#include "pool/machine.h"

#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/job.h"

/* The first two numbers of a file, or zeros. */
static void read_numbers(const char *root, const char *group, const char *name, long numbers[2]) {
    char path[2 * PATH_MAX];
    char text[64] = "";
    snprintf(path, sizeof path, "%s%s/%s", root, group, name);
    FILE *file = fopen(path, "re");
    if (file) {
        if (!fgets(text, sizeof text, file))
            text[0] = 0;
        fclose(file);
    }
    char *rest;
    numbers[0] = strtol(text, &rest, 10);
    numbers[1] = strtol(rest, NULL, 10);
}

static long within_quota(long cpus, long quota, long period) {
    return quota > 0 && period > 0 ? FR_MIN(cpus, (quota + period - 1) / period) : cpus;
}

/* The process's version 2 group, whose line is "0::/path"; empty if it has none. */
static void read_group(const char *membership, char group[PATH_MAX]) {
    group[0] = 0;
    FILE *file = fopen(membership, "re");
    if (!file)
        return;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file))
        if (strncmp(line, "0::", 3) == 0)
            snprintf(group, PATH_MAX, "%.*s", (int)strcspn(line + 3, "\n"), line + 3);
    fclose(file);
}

/* Any ancestor may hold the tightest limit. False at the root. */
static bool go_to_parent(char *group) {
    char *slash = strrchr(group, '/');
    if (slash)
        *slash = 0;
    return slash != NULL;
}

int fr_usable_cpus(const char *cgroup_root, const char *membership) {
    cpu_set_t allowed;
    long cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                                    : sysconf(_SC_NPROCESSORS_ONLN);
    long quota[2];
    long period[2];
    read_numbers(cgroup_root, "/cpu", "cpu.cfs_quota_us", quota);
    read_numbers(cgroup_root, "/cpu", "cpu.cfs_period_us", period);
    cpus = within_quota(cpus, quota[0], period[0]);

    char group[PATH_MAX];
    read_group(membership, group);
    do {
        read_numbers(cgroup_root, group, "cpu.max", quota);
        cpus = within_quota(cpus, quota[0], quota[1]);
    } while (go_to_parent(group));
    return (int)FR_MAX(cpus, 1);
}

static uint64_t within_limit(uint64_t bytes, const char *root, const char *group, const char *name) {
    long limit[2];
    read_numbers(root, group, name, limit);
    return limit[0] > 0 ? FR_MIN(bytes, (uint64_t)limit[0]) : bytes;
}

uint64_t fr_usable_memory(const char *cgroup_root, const char *membership) {
    uint64_t bytes = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    bytes = within_limit(bytes, cgroup_root, "/memory", "memory.limit_in_bytes");
    char group[PATH_MAX];
    read_group(membership, group);
    do
        bytes = within_limit(bytes, cgroup_root, group, "memory.max");
    while (go_to_parent(group));
    return bytes;
}
