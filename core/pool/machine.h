/* How much of the machine this process may use. `cgroup_root` is where cgroups are mounted, and `membership` is
 * the file that names the process's own. */
#ifndef FR_POOL_MACHINE_H
#define FR_POOL_MACHINE_H

#include <stdint.h>

#define FR_CGROUP_ROOT "/sys/fs/cgroup"
#define FR_CGROUP_MEMBERSHIP "/proc/self/cgroup"

/* The lesser of the affinity mask and the cgroup's quota, rounded up. */
int fr_usable_cpus(const char *cgroup_root, const char *membership);

/* Bytes: the lesser of the physical memory and the cgroup's limit. */
uint64_t fr_usable_memory(const char *cgroup_root, const char *membership);

#endif
