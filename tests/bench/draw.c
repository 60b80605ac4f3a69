/* Drawing beside llvmpipe: from a camera to finished pixels, with the meshes resident on both sides. An
 * argument picks the rows whose names hold it. */
#include <stdio.h>
#include <stdlib.h>

#include "bench/support/measure.h"
#include "bench/support/stage.h"

/* A shared machine has slow spells that last for seconds. So the contestants take turns, and each keeps the
 * least of its medians. */
enum { ROUNDS = 5 };
static const double SECONDS = 0.4;

typedef struct row {
    const char *name;
    bench_subject subject;
    int width, height, samples;
    double differing; /* the share of the drawn pixels in which the two pictures may differ */
} row;

/* OpenGL's lines have no square ends, and are thinner on a slant. */
static const row ROWS[] = {
    {"Bunny, 512×512", BENCH_BUNNY, 512, 512, 1, 0.001},
    {"16 bunnies, 1920×1080", BENCH_BUNNIES, 1920, 1080, 1, 0.001},
    {"Bunny, 512×512, 4 samples", BENCH_BUNNY, 512, 512, 4, 0.02},
    {"16 bunnies, 1920×1080, 4 samples", BENCH_BUNNIES, 1920, 1080, 4, 0.05},
    {"Engine, 1920×1080", BENCH_ENGINE, 1920, 1080, 1, 0.005},
    {"Textured wall, 1920×1080", BENCH_TEXTURE, 1920, 1080, 1, 0.01},
    {"A million points, 1920×1080", BENCH_POINTS, 1920, 1080, 1, 0.01},
    {"Bunny as a wireframe, 1920×1080", BENCH_WIREFRAME, 1920, 1080, 1, 0.25},
};

typedef struct contest {
    bench_stage *stage;
    fr_job job;
    fr_frame frame;
    uint8_t *peer_pixels;
} contest;

static double measure_peer(void *user) {
    contest *c = user;
    bench_peer_begin(c->stage);
    double ms = bench_median_ms(bench_peer_draw, c->stage, SECONDS);
    bench_peer_draw(c->stage, 3);
    peer_read_color(c->peer_pixels);
    return ms;
}

static void draw(void *user, int run) {
    contest *c = user;
    fr_view view = bench_stage_view(c->stage, run);
    fr_render_options options = {.samples = c->stage->options.samples};
    if (!fr_render(&c->job, &c->stage->scene, &view, &options, &c->frame, NULL))
        bench_fail("%s", c->job.error.message);
}

static void write_frame(void *user, int run) {
    const fr_frame *frame = user;
    memset(frame->color, run, (size_t)4 * frame->width * frame->height);
}

/* A pixel differs if only one side covers it, or both do in full and a channel is far off. */
static double differing_share(const contest *c) {
    size_t drawn = 0;
    size_t differing = 0;
    size_t width = (size_t)c->frame.width;
    for (size_t i = 0; i < width * c->frame.height; i++) {
        const uint8_t *ours = c->frame.color + 4 * i;
        const uint8_t *theirs = c->peer_pixels + 4 * ((c->frame.height - 1 - i / width) * width + i % width);
        int gap = FR_MAX(FR_MAX(abs(ours[0] - theirs[0]), abs(ours[1] - theirs[1])), abs(ours[2] - theirs[2]));
        drawn += ours[3] || theirs[3];
        differing += !ours[3] != !theirs[3] || (ours[3] == 255 && theirs[3] == 255 && gap > 24);
    }
    return (double)differing / (double)drawn;
}

static double measure_frusta(contest *c, fr_simd simd, int threads) {
    c->job = (fr_job){.pool = fr_pool_create(&(fr_pool_options){.threads = threads}), .simd = simd};
    double ms = bench_median_ms(draw, c, SECONDS);
    draw(c, 3);
    fr_pool_destroy(c->job.pool);
    return ms;
}

typedef struct times {
    double peer, sets[FR_SIMD_AVX512 + 1], one_thread, write;
} times;

static void keep_least(double *least, double ms) {
    *least = *least > 0 ? FR_MIN(*least, ms) : ms;
}

static times take_turns(contest *c) {
    times t = {0};
    for (int round = 0; round < ROUNDS; round++) {
        keep_least(&t.write, bench_median_ms(write_frame, &c->frame, 0.05));
        keep_least(&t.peer, bench_peer_best_ms(measure_peer, c));
        keep_least(&t.one_thread, measure_frusta(c, FR_SIMD_BEST, 1));
        for (fr_simd simd = FR_SIMD_BASELINE; simd <= FR_SIMD_AVX512; simd++)
            if (fr_simd_supported(simd))
                keep_least(&t.sets[simd], measure_frusta(c, simd, 0));
    }
    return t;
}

static void run_row(const row *r) {
    bench_stage *stage = bench_stage_create(r->subject, r->width, r->height, r->samples);
    if (!stage) {
        printf("| %s | skipped: FRUSTA_TEST_DATA does not hold it |\n", r->name);
        return;
    }
    size_t bytes = (size_t)4 * r->width * r->height;
    contest c = {stage, .frame = {r->width, r->height, .color = malloc(bytes)},
                 .peer_pixels = bench_shared(bytes)};
    times t = take_turns(&c);
    printf("| %s | %.1f |", r->name, t.peer);
    for (fr_simd simd = FR_SIMD_BASELINE; simd <= FR_SIMD_AVX512; simd++)
        if (fr_simd_supported(simd))
            printf(" %.2f (%.1f×) |", t.sets[simd], t.peer / t.sets[simd]);
        else
            printf(" |");
    double best = t.sets[fr_simd_best()];
    double differing = differing_share(&c);
    printf(" %.2f× | %.0f× | %.3f%% |\n", t.one_thread / best, best / t.write, 100 * differing);
    if (!(differing <= r->differing))
        bench_fail("the two did not draw the same picture");
    free(c.frame.color);
}

int main(int argc, char **argv) {
    puts("| Work | llvmpipe, ms | Baseline, ms | AVX2, ms | AVX-512, ms | Over one thread | Of one frame write "
         "| Pixels that differ |");
    puts("|---|---|---|---|---|---|---|---|");
    for (size_t i = 0; i < FR_COUNT(ROWS); i++)
        if (argc < 2 || strstr(ROWS[i].name, argv[1]))
            run_row(&ROWS[i]);
    return 0;
}
