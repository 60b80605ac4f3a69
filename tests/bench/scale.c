/* How time and memory grow with the triangles and with the pixels, for a smooth torus that fills the view.
 * The memory is the budget's peak above what it held before.
 *
 * Each preparation has a new budget, so that a small mesh pays for fresh pages as a large one must. */
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/job.h"
#include "base/memory.h"
#include "bench/support/measure.h"
#include "frusta/v1.h"

enum { RING_OVER_TUBE = 5 }; /* in steps around each */
enum { MOST_PREPARATIONS = 63 };
static const double SECONDS = 0.5;

typedef struct work {
    fr_job job;
    atomic_size_t peak;
    fr_instance instance;
    fr_frame frame;
} work;

typedef struct cost {
    double ms, bytes;
} cost;

static void *needed(const work *w, void *result) {
    if (!result)
        bench_fail("%s", w->job.error.code ? w->job.error.message : "out of memory");
    return result;
}

static bool note_peak(void *user, size_t bytes) {
    work *w = user;
    size_t used = fr_budget_used(w->job.budget) + bytes;
    for (size_t peak = w->peak; used > peak && !atomic_compare_exchange_weak(&w->peak, &peak, used);)
        continue;
    return true;
}

/* With a new pool, which holds no working memory yet. Returns the bytes in use. */
static size_t begin_measuring(work *w) {
    fr_pool_destroy(w->job.pool);
    w->job.pool = needed(w, fr_pool_create(&(fr_pool_options){.budget = w->job.budget}));
    size_t used = fr_budget_used(w->job.budget);
    w->peak = used;
    return used;
}

static void end_work(work *w) {
    fr_mesh_destroy((fr_mesh *)w->instance.mesh);
    fr_pool_destroy(w->job.pool);
    fr_budget_destroy(w->job.budget);
    w->instance.mesh = NULL;
    w->job = (fr_job){0};
}

static void fill_torus(uint32_t ring, uint32_t tube, float *positions, uint32_t *indices) {
    for (uint32_t i = 0; i < ring; i++)
        for (uint32_t j = 0; j < tube; j++) {
            double around = 2 * M_PI * i / ring;
            double across = 2 * M_PI * j / tube;
            *positions++ = (float)((3 + cos(across)) * cos(around));
            *positions++ = (float)((3 + cos(across)) * sin(around));
            *positions++ = (float)sin(across);
            static const int steps[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
            for (int corner = 0; corner < 6; corner++)
                *indices++ = (i + steps[corner][0]) % ring * tube + (j + steps[corner][1]) % tube;
        }
}

/* A virtual machine may return free memory to its host within seconds, and is then a hundred times as slow to
 * give it out again. Memory that has just been used and freed is still at hand, though it must be cleared anew.
 */
static void bring_memory_to_hand(const work *w, double triangles) {
    enum { BYTES_PER_TRIANGLE = 128 }; /* twice what is needed */
    fr_free(needed(w, fr_alloc_zeroed(&(fr_job){0}, (size_t)triangles, BYTES_PER_TRIANGLE)));
}

/* As for an uploaded file without normals. It takes the quickest run. */
static cost prepare(work *w, double triangles, int runs) {
    uint32_t tube = (uint32_t)lround(sqrt(triangles / 2 / RING_OVER_TUBE));
    size_t vertices = (size_t)RING_OVER_TUBE * tube * tube;
    float *positions = needed(w, malloc(3 * vertices * sizeof *positions));
    uint32_t *indices = needed(w, malloc(6 * vertices * sizeof *indices));
    fill_torus(RING_OVER_TUBE * tube, tube, positions, indices);
    fr_mesh_desc desc = {vertices, positions, .triangles = {.count = 2 * vertices, indices}, .smooth_angle = 30,
                         .reused = true};
    double least = INFINITY;
    for (int run = 0; run < runs; run++) {
        end_work(w);
        bring_memory_to_hand(w, triangles);
        w->job.budget = needed(w, fr_budget_create(&(fr_budget_options){.admit = note_peak, .user = w}));
        begin_measuring(w);
        double start = fr_now();
        w->instance.mesh = needed(w, fr_mesh_create(&w->job, &desc));
        least = fmin(least, 1000 * (fr_now() - start));
    }
    free(positions);
    free(indices);
    return (cost){least, (double)w->peak};
}

static void draw_once(void *user, int run) {
    work *w = user;
    fr_scene scene = {&w->instance, .instance_count = 1};
    fr_camera camera = {FR_POSE_ORBIT, .orbit.azimuth = {true, 4 * (run % 8)}};
    fr_view view;
    if (!fr_camera_resolve(&w->job, &camera, &scene, (fr_rect){0, 0, w->frame.width, w->frame.height}, &view) ||
        !fr_render(&w->job, &scene, &view, &(fr_render_options){.samples = 1}, &w->frame, NULL))
        bench_fail("%s", w->job.error.message);
}

/* Face on, the torus covers about a ring of radii 2 and 4 that is 0.9 of the frame high. */
static void check_picture(work *w) {
    draw_once(w, 0);
    size_t covered = 0;
    for (size_t i = 0; i < (size_t)w->frame.width * w->frame.height; i++)
        covered += w->frame.color[4 * i + 3] > 0;
    double ring = M_PI * pow(0.45 * w->frame.height, 2) * 3 / 4;
    if (fabs((double)covered / ring - 1) > 0.15)
        bench_fail("the torus covers %zu pixels instead of about %.0f", covered, ring);
}

/* The frame is the caller's, and is not counted. */
static cost draw(work *w, int width, int height) {
    w->frame = (fr_frame){width, height, .color = needed(w, malloc((size_t)4 * width * height))};
    size_t before = begin_measuring(w);
    double ms = bench_median_ms(draw_once, w, SECONDS);
    check_picture(w);
    free(w->frame.color);
    return (cost){ms, (double)(w->peak - before)};
}

static void print_cost(cost spent, double count) {
    printf(" %.1f ms (%.1f ns) | %.1f MB (%.1f B) |", spent.ms, 1e6 * spent.ms / count, spent.bytes / 1e6,
           spent.bytes / count);
}

int main(void) {
    work w = {0};
    puts("| Triangles, at 1920×1080 | Preparing (each) | Its memory (each) | Drawing (each) | Its memory "
         "(each) |");
    puts("|---|---|---|---|---|");
    for (int triangles = 100000, runs = MOST_PREPARATIONS; triangles <= 10000000; triangles *= 10, runs /= 3) {
        printf("| %d |", triangles);
        print_cost(prepare(&w, triangles, runs), triangles);
        print_cost(draw(&w, 1920, 1080), triangles);
        putchar('\n');
    }

    static const int heights[] = {378, 1080, 2160, 4320};
    prepare(&w, 100000, 1);
    puts("\n| Megapixels, of 100000 triangles | Drawing (each pixel) | Its memory (each pixel) "
         "|\n|---|---|---|");
    for (size_t i = 0; i < FR_COUNT(heights); i++) {
        int width = heights[i] * 16 / 9;
        printf("| %.2f |", width * heights[i] / 1e6);
        print_cost(draw(&w, width, heights[i]), width * heights[i]);
        putchar('\n');
    }
    end_work(&w);
    return 0;
}
