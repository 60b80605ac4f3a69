/* The scenes that Frusta and llvmpipe both draw. */
#ifndef BENCH_STAGE_H
#define BENCH_STAGE_H

#include "frusta/v1.h"
#include "io/context.h"
#include "peer/llvmpipe.h"

typedef enum bench_subject {
    BENCH_BUNNY,
    BENCH_BUNNIES,
    BENCH_ENGINE,
    BENCH_TEXTURE,
    BENCH_POINTS,
    BENCH_WIREFRAME
} bench_subject;

typedef struct bench_stage {
    io_context context; /* with no pool, so that a process may fork after building it */
    peer_options options;
    fr_scene scene;
    fr_material material;
    fr_light light;
    fr_image texture;
    fr_camera camera;
    int poses; /* of the camera, in azimuth from 0 */
    double degrees_apart;
    peer_mesh *peer_meshes; /* for each instance */
} bench_stage;

/* NULL if the subject's file is not there. A stage lasts as long as the process. */
bench_stage *bench_stage_create(bench_subject subject, int width, int height, int samples);

/* The camera moves with each run, and starts again after the last pose. */
fr_view bench_stage_view(bench_stage *stage, int run);

void bench_peer_begin(bench_stage *stage);
/* A bench_work on the stage: clears, draws and waits. */
void bench_peer_draw(void *user, int run);

/* The least of the medians of llvmpipe with 0, 1 and each doubling up to twice the cores as its thread count.
 * Mesa reads that count once, so `measure` runs in a process of its own each time. */
double bench_peer_best_ms(double (*measure)(void *user), void *user);

/* Memory that a forked process shares with its parent. */
void *bench_shared(size_t bytes);

#endif
