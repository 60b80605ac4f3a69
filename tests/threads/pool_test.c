/* The pool and what its threads share. Waiting is on events, never on time; a fault shows as a failed check, a
 * ThreadSanitizer report, or the alarm. */
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/job.h"
#include "frusta/v1.h"
#include "frusta/world.h"
#include "pool/pool.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(#condition, __LINE__))

static _Noreturn void fail(const char *condition, int line) {
    printf("line %d: %s does not hold\n", line, condition);
    exit(1);
}

static fr_pool *pool_of(int threads) {
    return fr_pool_create(&(fr_pool_options){.threads = threads});
}

static bool count_step(fr_job *job, fr_arena *scratch, void *counts, size_t index) {
    ((int *)counts)[index]++;
    return fr_arena_zeroed(scratch, job, index, 100) != NULL;
}

static bool nested_step(fr_job *job, fr_arena *scratch, void *counts, size_t index) {
    (void)scratch;
    return fr_parallel_for(job, 30, count_step, (int *)counts + 30 * index);
}

static void nested_loops_take_each_step_once(void) {
    for (int threads = 1; threads <= 7; threads += 2) {
        fr_job job = {.pool = pool_of(threads)};
        int counts[600] = {0};
        for (int round = 0; round < 20; round++)
            CHECK(fr_parallel_for(&job, 20, nested_step, counts));
        for (size_t i = 0; i < FR_COUNT(counts); i++)
            CHECK(counts[i] == 20);
        fr_pool_destroy(job.pool);
    }
}

static bool failing_step(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)scratch, (void)user;
    return index < 40 || fr_fail(job, FR_INVALID_VALUE, NULL, "%zu", index);
}

static void the_first_failure_and_the_deadline_stop_a_loop(void) {
    fr_job job = {.pool = pool_of(4)};
    for (int round = 0; round < 200; round++)
        CHECK(!fr_parallel_for(&job, 100, failing_step, NULL) && strcmp(job.error.message, "40") == 0);
    job.deadline = fr_now() - 1;
    CHECK(!fr_parallel_for(&job, 10, failing_step, NULL) && job.error.code == FR_DEADLINE_EXCEEDED);
    fr_pool_destroy(job.pool);
}

/* No step ends before all three have begun. */
static bool meeting_step(fr_job *job, fr_arena *scratch, void *arrived, size_t index) {
    (void)job, (void)scratch, (void)index;
    for (++*(atomic_int *)arrived; *(atomic_int *)arrived < 3;)
        usleep(100);
    return true;
}

static void a_lone_loop_spreads_over_idle_workers(void) {
    fr_job job = {.pool = pool_of(3)};
    atomic_int arrived = 0;
    CHECK(fr_parallel_for(&job, 3, meeting_step, &arrived) && arrived == 3);
    fr_pool_destroy(job.pool);
}

typedef struct race {
    fr_task batch, errand;
    fr_pool *pool;
    atomic_bool errand_done;
    sem_t batch_begun;
} race;

static bool step_until_errand(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job, (void)scratch;
    race *r = user;
    if (index == 0)
        sem_post(&r->batch_begun);
    return !r->errand_done;
}

static void run_endless_batch(fr_task *task) {
    CHECK(!fr_parallel_batch(&(fr_job){.pool = ((race *)task)->pool}, SIZE_MAX / 2, step_until_errand, task));
}

static void run_errand(fr_task *task) {
    ((race *)(task - 1))->errand_done = true;
}

static void a_batch_lets_a_later_task_through(void) {
    for (int threads = 1; threads <= 3; threads++) {
        race r = {{.run = run_endless_batch}, {.run = run_errand}, .pool = pool_of(threads)};
        sem_init(&r.batch_begun, 0, 0);
        fr_pool_submit(r.pool, &r.batch);
        sem_wait(&r.batch_begun);
        fr_pool_submit(r.pool, &r.errand);
        fr_pool_destroy(r.pool);
        CHECK(r.errand_done);
    }
}

enum { SIDE = 200, RENDERS = 12 };

typedef struct render_task {
    fr_task task;
    fr_job job;
    const fr_scene *scene;
    uint8_t color[SIDE * SIDE * 4];
} render_task;

static void run_render(fr_task *task) {
    render_task *r = (render_task *)task;
    fr_view view;
    CHECK(fr_camera_resolve(&r->job, &(fr_camera){0}, r->scene, (fr_rect){0, 0, SIDE, SIDE}, &view));
    CHECK(fr_render(&r->job, r->scene, &view, NULL, &(fr_frame){SIDE, SIDE, .color = r->color}, NULL));
}

/* The first of them to need the mesh's edges makes them, while the others ask too. */
static void renders_at_once_share_a_mesh_and_a_budget(void) {
    fr_budget *budget = fr_budget_create(NULL);
    fr_job job = {.pool = fr_pool_create(&(fr_pool_options){5, budget}), .budget = budget};
    fr_material material = fr_material_default();
    material.edges = true;
    fr_mesh *mesh = fr_mesh_create_shape(&job, FR_SHAPE_CYLINDER);
    fr_scene scene = {&(fr_instance){mesh, .material = &material}, .instance_count = 1};
    static render_task tasks[RENDERS];
    for (int i = 0; i < RENDERS; i++) {
        tasks[i] = (render_task){.task.run = run_render, .job = job, .scene = &scene};
        if (i < RENDERS - 1)
            fr_pool_submit(job.pool, &tasks[i].task);
    }
    run_render(&tasks[RENDERS - 1].task);
    fr_pool_destroy(job.pool);
    for (int i = 0; i < RENDERS; i++)
        CHECK(memcmp(tasks[i].color, tasks[0].color, sizeof tasks->color) == 0);
    CHECK(tasks[0].color[4 * (SIDE * SIDE / 2 + SIDE / 2) + 3] == 255);
    fr_mesh_destroy(mesh);
    CHECK(fr_budget_used(budget) == 0);
    fr_budget_destroy(budget);
}

enum { LOOKS = 3, DRAWERS = 2 * LOOKS, SMALL_SIDE = 24 };

typedef struct drawer {
    pthread_t thread;
    fr_job job;
    const fr_world *world;
    fr_look look;
    uint8_t color[SMALL_SIDE * SMALL_SIDE * 4];
} drawer;

static void *draw_world(void *user) {
    drawer *d = user;
    fr_look_options look = {sizeof look, d->look, .paths = 2, .ground = true};
    fr_view view;
    CHECK(fr_world_view(&d->job, d->world, &(fr_camera){0}, (fr_rect){0, 0, SMALL_SIDE, SMALL_SIDE}, &view));
    CHECK(fr_world_draw(&d->job, d->world, &view, &(fr_draw_options){sizeof(fr_draw_options), .look = &look},
                        &(fr_target){SMALL_SIDE, SMALL_SIDE, {d->color}}));
    return NULL;
}

/* Two threads for each look race to make the trees and the shadows that the mesh keeps. One has a pool. */
static void threads_draw_one_world_between_its_commits(void) {
    fr_job job = {.pool = pool_of(2)};
    fr_mesh *mesh = fr_mesh_create_shape(&job, FR_SHAPE_CONE);
    fr_world *world = fr_world_create(&job);
    CHECK(fr_world_add_mesh(&job, world, FR_ROOT, mesh, NULL));
    fr_node mover = fr_world_add_mesh(&job, world, FR_ROOT, mesh, NULL);
    static drawer drawers[2][DRAWERS];
    for (int round = 0; round < 2; round++) {
        fr_world_set_transform(world, mover,
                               &(fr_mat4){{{1, 0, 0, 1 + round}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}});
        CHECK(fr_world_commit(&job, world));
        drawer *d = drawers[round];
        for (int i = 0; i < DRAWERS; i++) {
            d[i] = (drawer){.job.pool = i < LOOKS ? job.pool : NULL, .world = world, .look = i % LOOKS};
            CHECK(pthread_create(&d[i].thread, NULL, draw_world, &d[i]) == 0);
        }
        for (int i = 0; i < DRAWERS; i++)
            pthread_join(d[i].thread, NULL);
        for (int i = 0; i < LOOKS; i++)
            CHECK(memcmp(d[i].color, d[LOOKS + i].color, sizeof d->color) == 0);
    }
    for (int i = 0; i < LOOKS; i++)
        CHECK(memcmp(drawers[0][i].color, drawers[1][i].color, sizeof drawers[0][i].color) != 0);
    fr_world_destroy(world);
    fr_mesh_destroy(mesh);
    fr_pool_destroy(job.pool);
}

int main(void) {
    void (*const tests[])(void) = {
        nested_loops_take_each_step_once,          the_first_failure_and_the_deadline_stop_a_loop,
        a_lone_loop_spreads_over_idle_workers,     a_batch_lets_a_later_task_through,
        renders_at_once_share_a_mesh_and_a_budget, threads_draw_one_world_between_its_commits};
    alarm(300);
    for (size_t i = 0; i < FR_COUNT(tests); i++)
        tests[i]();
    printf("%zu passed, 0 failed\n", FR_COUNT(tests));
    return 0;
}
