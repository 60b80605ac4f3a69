#include "bench/support/library.h"

#include <dlfcn.h>

#include "bench/support/measure.h"

#define LINKED(name) fr_##name,
#define LOADED(name) (__typeof__(fr_##name) *)dlsym(loaded, "fr_" #name),

bench_library bench_library_open(const char *path) {
    if (!path)
        return (bench_library){BENCH_CALLS(LINKED)};
    void *loaded = dlopen(path, RTLD_NOW);
    if (!loaded)
        bench_fail("%s", dlerror());
    return (bench_library){BENCH_CALLS(LOADED)};
}
