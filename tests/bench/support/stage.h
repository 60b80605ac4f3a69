/* The scenes that Frusta and llvmpipe both draw. */
#ifndef BENCH_STAGE_H
#define BENCH_STAGE_H

#include "bench/support/library.h"
#include "io/context.h"
#include "peer/llvmpipe.h"

enum { BENCH_POSES = 8, BENCH_MOVED = 100 };

typedef struct bench_stage {
    io_context context;
    bench_library library; /* which made the scene's meshes and textures */
    peer_options options;
    fr_scene scene;
    const fr_mesh_desc **descs; /* for each instance */
    fr_material material;
    fr_light light;
    fr_camera camera;
} bench_stage;

/* `subject` is a name from the table in stage.c. NULL if its file is not there. A stage lasts as long as the
 * process. */
bench_stage *bench_stage_create(const char *subject, int width, int height, int samples, bench_library library);

/* Frames the scene anew, from an azimuth in degrees. */
fr_view bench_stage_view(bench_stage *stage, double azimuth);

/* On an instanced stage, BENCH_MOVED instances move in each pose. Returns one of them, and its new place. */
size_t bench_stage_move(const bench_stage *stage, int pose, int moved, fr_mat4 *world_from_model);

/* Returns `result`, or if that is NULL, ends the process with the stage's error. */
void *bench_needed(const bench_stage *stage, const void *result);

#endif
