/* How many CPUs this process may keep busy. */
#ifndef FR_POOL_CPUS_H
#define FR_POOL_CPUS_H

/* The lesser of the affinity mask and the cgroup's quota, rounded up. `cgroup_root` is where cgroups are
 * mounted, and `membership` is the file that names the process's own. */
int fr_usable_cpus(const char *cgroup_root, const char *membership);

#endif
