/* What a change to a world of 10,000 objects costs, beside its first commit. One thread does the work. */
#include <stdio.h>

#include "bench/support/measure.h"
#include "frusta/world.h"
#include "math/mat4.h"

enum { ROW = 100, OBJECTS = ROW * ROW, FRESH_WORLDS = 15, QUICK_REPEATS = 1000 };

typedef struct bench {
    fr_job job;
    fr_mesh *mesh;
    fr_world *world;
} bench;

static void move(bench *b, int object, double height) {
    int column = object % ROW, row = object / ROW;
    fr_mat4 matrix = fr_mat4_translation((fr_vec3){3.0 * column, height, 3.0 * row});
    fr_world_set_transform(b->world, 1 + (fr_node)object, &matrix);
}

static void commit(bench *b) {
    if (!fr_world_commit(&b->job, b->world))
        bench_fail("%s", b->job.error.message);
}

/* The least of several, which is the hardest for a change to be a twentieth of. It leaves a committed world. */
static double first_commit_ms(bench *b) {
    double least = INFINITY;
    for (int run = 0; run < FRESH_WORLDS; run++) {
        fr_world_destroy(b->world);
        b->world = fr_world_create(&b->job);
        for (int object = 0; object < OBJECTS; object++) {
            if (!b->world || !fr_world_add_mesh(&b->job, b->world, FR_ROOT, b->mesh, NULL))
                bench_fail("%s", b->job.error.message);
            move(b, object, 0);
        }
        double start = fr_now();
        commit(b);
        least = fmin(least, 1000 * (fr_now() - start));
    }
    return least;
}

/* One is too quick for the clock. The objects are scattered, so that they are not in the cache. */
static void move_one_many_times(void *user, int run) {
    for (int i = 0; i < QUICK_REPEATS; i++) {
        move(user, (run * QUICK_REPEATS + i) % OBJECTS * 7919 % OBJECTS, run);
        commit(user);
    }
}

static void move_all(void *user, int run) {
    for (int object = 0; object < OBJECTS; object++)
        move(user, object, run);
    commit(user);
}

static void hide_one(void *user, int run) {
    fr_world_set_visible(((bench *)user)->world, 1, run % 2);
    commit(user);
}

static void print_row(const char *change, double ms, double first_ms) {
    printf("| %s | %.3g | %.2g |\n", change, ms, ms / first_ms);
}

int main(void) {
    bench b = {0};
    b.mesh = fr_mesh_create_shape(&b.job, FR_SHAPE_TORUS);
    double first = first_commit_ms(&b);
    printf("| A world of 10,000 objects | ms | Share of the first commit |\n|---|---|---|\n");
    print_row("The first commit", first, first);
    print_row("Move one, and commit", bench_median_ms(move_one_many_times, &b, 0.5) / QUICK_REPEATS, first);
    print_row("Move all, and commit", bench_median_ms(move_all, &b, 0.5), first);
    print_row("Hide or show one, and commit", bench_median_ms(hide_one, &b, 0.5), first);
    fr_world_destroy(b.world);
    fr_mesh_destroy(b.mesh);
    return 0;
}
