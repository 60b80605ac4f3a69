/* The calls that draw a stage, so that another build of libfrusta can stand in for this one. */
#ifndef BENCH_LIBRARY_H
#define BENCH_LIBRARY_H

#include "frusta.h"

/* clang-format off */
#define BENCH_CALLS(X) \
    X(budget_create) X(pool_create) X(simd_supported) X(mesh_create) X(texture_create) X(camera_resolve) X(render) \
    X(world_create) X(world_add_mesh) X(world_set_transform) X(world_set_lights) X(world_commit) X(world_draw) \
    X(appearance_create) X(appearance_set)
/* clang-format on */

/* A call that the build does not have yet is NULL. */
typedef struct bench_library {
#define BENCH_MEMBER(name) __typeof__(fr_##name) *(name);
    BENCH_CALLS(BENCH_MEMBER)
} bench_library;

/* The shared library at `path`, or for NULL, the code that this program was linked with. */
bench_library bench_library_open(const char *path);

#endif
