#include "common/confine.h"

#include <errno.h>
#include <linux/landlock.h>
#include <seccomp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The kernel's landlock_ruleset_attr as of ABI 6, which is later than the headers of Debian 12. */
typedef struct ruleset {
    uint64_t files, network, scopes;
} ruleset;

static void lower(int resource, uint64_t soft, uint64_t hard) {
    struct rlimit limit;
    getrlimit(resource, &limit);
    limit.rlim_max = hard < limit.rlim_max ? hard : limit.rlim_max;
    limit.rlim_cur = soft < limit.rlim_max ? soft : limit.rlim_max;
    setrlimit(resource, &limit);
}

/* A ruleset that handles every right that this kernel knows, and grants none. */
static bool enter_landlock(void) {
    long abi = syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);
    if (abi < 1)
        return false;
    int file_rights = 13 + (abi >= 2) + (abi >= 3) + (abi >= 5);
    ruleset handled = {.files = (1ULL << file_rights) - 1,
                       .network = abi >= 4 ? 3 : 0, /* TCP's bind and connect */
                       .scopes = abi >= 6 ? 3 : 0}; /* abstract sockets and signals */
    long rules = syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0);
    if (rules < 0)
        return false;
    bool entered = syscall(SYS_landlock_restrict_self, rules, 0) == 0;
    close((int)rules);
    return entered;
}

/* Any other call fails instead of killing, since the libraries look for optional files and do without them. */
static bool enter_seccomp(void) {
    static const int allowed[] = {SCMP_SYS(read),         SCMP_SYS(write),         SCMP_SYS(writev),
                                  SCMP_SYS(lseek),        SCMP_SYS(close),         SCMP_SYS(brk),
                                  SCMP_SYS(mremap),       SCMP_SYS(munmap),        SCMP_SYS(mprotect),
                                  SCMP_SYS(futex),        SCMP_SYS(clock_gettime), SCMP_SYS(gettimeofday),
                                  SCMP_SYS(times),        SCMP_SYS(getrusage),     SCMP_SYS(getrandom),
                                  SCMP_SYS(getpid),       SCMP_SYS(gettid),        SCMP_SYS(rt_sigprocmask),
                                  SCMP_SYS(rt_sigaction), SCMP_SYS(sched_yield),   SCMP_SYS(rt_sigreturn),
                                  SCMP_SYS(exit),         SCMP_SYS(exit_group)};
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
    if (!filter)
        return false;
    /* It may abort, and may map memory but for the shared kind, which its limit does not count. */
    struct scmp_arg_cmp itself = {.arg = 0, .op = SCMP_CMP_EQ, .datum_a = (scmp_datum_t)getpid()};
    struct scmp_arg_cmp unshared = {.arg = 3, .op = SCMP_CMP_MASKED_EQ, .datum_a = MAP_SHARED, .datum_b = 0};
    bool entered = seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, SCMP_SYS(tgkill), 1, &itself) == 0 &&
                   seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, SCMP_SYS(mmap), 1, &unshared) == 0;
    for (size_t i = 0; entered && i < sizeof allowed / sizeof *allowed; i++)
        entered = seccomp_rule_add(filter, SCMP_ACT_ALLOW, allowed[i], 0) == 0;
    entered = entered && seccomp_load(filter) == 0;
    seccomp_release(filter);
    return entered;
}

const char *confine(uint64_t memory, uint64_t seconds) {
    prctl(PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0);
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    lower(RLIMIT_CORE, 0, 0);
    lower(RLIMIT_NPROC, 0, 0);
    lower(RLIMIT_CPU, seconds, seconds + 1);
    lower(RLIMIT_DATA, memory, memory);
    bool landlock = enter_landlock();
    if (enter_seccomp())
        return landlock ? "limits, seccomp and Landlock" : "limits and seccomp, as Landlock is not available";
    return landlock ? "limits and Landlock, as seccomp is not available"
                    : "limits alone, as neither seccomp nor Landlock is available";
}
