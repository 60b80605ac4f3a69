/* llvmpipe's side of request.py. `bench_request_peer png|labels FILE` prints its best milliseconds for the
 * work, and leaves in FILE what it drew. */
#include <stdio.h>
#include <stdlib.h>

#include "bench/support/libpng.h"
#include "bench/support/measure.h"
#include "bench/support/stage.h"

enum { SIDE = 512, SHOWN_RUN = 3 };
enum { WIDTH = 640, HEIGHT = 480, POSES = 200, SHOWN_EVERY = 25 };

typedef struct labels {
    float depth[HEIGHT * WIDTH];
    uint32_t id[HEIGHT * WIDTH];
} labels;

typedef struct work {
    bench_stage *stage;
    const char *path;
    uint8_t *pixels;
    fr_buffer file;
} work;

static void save(const work *w) {
    FILE *out = fopen(w->path, "wb");
    if (!out || fwrite(w->file.data, w->file.size, 1, out) != 1 || fclose(out) != 0)
        bench_fail("cannot write %s", w->path);
}

static void make_png(void *user, int run) {
    work *w = user;
    bench_peer_draw(w->stage, run);
    peer_read_color(w->pixels);
    bench_libpng_encode(&(fr_image){SIDE, SIDE, w->pixels}, true, &w->file);
}

static double measure_png(void *user) {
    work *w = user;
    bench_peer_begin(w->stage);
    w->pixels = bench_shared((size_t)4 * SIDE * SIDE);
    double ms = bench_median_ms(make_png, w, 0.7);
    make_png(w, SHOWN_RUN);
    save(w);
    return ms;
}

/* Window z becomes the distance along the view axis, which llvmpipe is not charged for. */
static void show_labels(work *w, int pose, labels *frame) {
    fr_view view = bench_stage_view(w->stage, pose);
    for (size_t i = 0; i < FR_COUNT(frame->depth); i++)
        frame->depth[i] = (float)(view.near * view.far / (view.far - frame->depth[i] * (view.far - view.near)));
    if (!fr_buffer_append(&w->file, &w->stage->context.job, frame, sizeof *frame))
        bench_fail("%s", w->stage->context.job.error.message);
}

/* Like Frusta's client, it reads into memory that has been touched before. */
static double measure_labels(void *user) {
    work *w = user;
    bench_peer_begin(w->stage);
    bench_peer_draw(w->stage, 0);
    labels *frames = memset(bench_shared(POSES * sizeof *frames), 1, POSES * sizeof *frames);
    double start = fr_now();
    for (int pose = 0; pose < POSES; pose++) {
        bench_peer_draw(w->stage, pose);
        peer_read_depth(frames[pose].depth);
        peer_read_color(frames[pose].id);
    }
    double ms = 1000 * (fr_now() - start);
    for (int pose = 0; pose < POSES; pose += SHOWN_EVERY)
        show_labels(w, pose, &frames[pose]);
    save(w);
    return ms;
}

int main(int argc, char **argv) {
    bool png = argc == 3 && strcmp(argv[1], "png") == 0;
    if (!png && (argc != 3 || strcmp(argv[1], "labels") != 0))
        bench_fail("usage: %s png|labels FILE", argv[0]);
    work w = {bench_stage_create(BENCH_BUNNY, png ? SIDE : WIDTH, png ? SIDE : HEIGHT, 1), .path = argv[2]};
    if (!png) {
        w.stage->options.shading = PEER_ID;
        w.stage->poses = POSES;
        w.stage->degrees_apart = 360.0 / POSES;
    }
    printf("%f\n", bench_peer_best_ms(png ? measure_png : measure_labels, &w));
    return 0;
}
