/* Frusta as a player. Its further arguments are THREADS SIMD [LIBRARY]: the first two as numbers of the C
 * interface, and the last a libfrusta.so to draw with. Its result is RGBA. */
#include <stdlib.h>

#include "bench/support/measure.h"
#include "bench/support/player.h"

typedef struct drawing {
    bench_stage *stage;
    fr_job job;
    uint8_t *pixels;
    fr_world *world; /* for an instanced stage */
    fr_node *nodes;
} drawing;

static void check(const drawing *d, bool ok) {
    if (!ok)
        bench_fail("%s", d->job.error.message);
}

static void build_world(drawing *d) {
    const bench_library *library = &d->stage->library;
    const fr_scene *scene = &d->stage->scene;
    fr_appearance *appearance = library->appearance_create(&d->job);
    check(d, appearance && library->appearance_set(&d->job, appearance, "double_sided", 0));
    check(d, (d->world = library->world_create(&d->job)));
    d->nodes = bench_needed(d->stage, io_zeroed(&d->stage->context, scene->instance_count, sizeof *d->nodes));
    for (size_t i = 0; i < scene->instance_count; i++) {
        d->nodes[i] = library->world_add_mesh(&d->job, d->world, FR_ROOT, scene->instances[i].mesh, appearance);
        check(d, d->nodes[i]);
        library->world_set_transform(d->world, d->nodes[i], &scene->instances[i].world_from_model);
    }
    check(d, library->world_set_lights(&d->job, d->world, scene->lights, scene->light_count));
}

static void draw_world(void *user, int pose) {
    drawing *d = user;
    const bench_library *library = &d->stage->library;
    const peer_options *size = &d->stage->options;
    for (int moved = 0; moved < BENCH_MOVED; moved++) {
        fr_mat4 place;
        size_t index = bench_stage_move(d->stage, pose, moved, &place);
        library->world_set_transform(d->world, d->nodes[index], &place);
    }
    fr_view view = bench_player_view(d->stage, pose);
    fr_draw_options options = {.size = sizeof options, .antialias = size->samples};
    fr_target target = {size->width, size->height, {[FR_OUTPUT_COLOR] = d->pixels}};
    check(d, library->world_commit(&d->job, d->world) &&
                 library->world_draw(&d->job, d->world, &view, &options, &target));
}

static void draw_scene(void *user, int pose) {
    drawing *d = user;
    const peer_options *size = &d->stage->options;
    fr_view view = bench_player_view(d->stage, pose);
    check(d, d->stage->library.render(&d->job, &d->stage->scene, &view,
                                      &(fr_render_options){.samples = size->samples},
                                      &(fr_frame){size->width, size->height, .color = d->pixels}, NULL));
}

static io_bytes pixels_of(void *user) {
    const drawing *d = user;
    return (io_bytes){(const char *)d->pixels, (size_t)4 * d->stage->options.width * d->stage->options.height};
}

int main(int argc, char **argv) {
    if (argc < BENCH_PLAYER_ARGUMENTS + 2)
        bench_fail("usage: %s SUBJECT WIDTH HEIGHT SAMPLES THREADS SIMD [LIBRARY]", argv[0]);
    char **own = argv + BENCH_PLAYER_ARGUMENTS;
    bench_library library = bench_library_open(own[2]);
    drawing d = {.job.simd = (fr_simd)bench_integer(own[1])};
    if (!library.simd_supported(d.job.simd))
        return 0;
    d.stage = bench_player_stage(argc, argv, library);
    if (d.stage->options.instanced && !library.world_create)
        return 0;
    d.job.budget = library.budget_create(NULL); /* which keeps freed pages, as the server's does */
    d.job.pool =
        library.pool_create(&(fr_pool_options){.threads = bench_integer(own[0]), .budget = d.job.budget});
    d.pixels = bench_needed(d.stage, io_zeroed(&d.stage->context, pixels_of(&d).size, 1));
    if (d.stage->options.instanced)
        build_world(&d);
    bench_play(&(bench_player){"Frusta", d.world ? draw_world : draw_scene, pixels_of, &d});
    return 0;
}
