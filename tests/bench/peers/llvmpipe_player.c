/* llvmpipe as a player. Without a further argument it only draws, and its result is RGBA from the bottom row
 * up. With "png" it also reads the frame back and has libpng encode it. With "labels" it draws and reads back
 * depth and ids: of a turntable of 200 frames, every eighth from the pose on. */
#include "bench/support/libpng.h"
#include "bench/support/measure.h"
#include "bench/support/player.h"
#include "math/mat4.h"
#include "mesh/outline.h"

enum { TURNTABLE = 200 };

typedef struct drawing {
    bench_stage *stage;
    peer_mesh *meshes; /* for each instance */
    size_t frame_bytes;
    uint8_t *pixels; /* touched beforehand, like the memory that Frusta's client reads into */
    fr_buffer file;
    int pose;
} drawing;

/* A wireframe goes as lines, with each edge once. */
static peer_mesh upload(bench_stage *stage, size_t instance) {
    fr_mesh_desc desc = *stage->descs[instance];
    if (stage->material.wireframe) {
        desc.reused = false; /* which keeps the vertices in their order */
        fr_job *job = &stage->context.job;
        const fr_mesh *mesh = bench_needed(stage, fr_mesh_create(job, &desc));
        const fr_primitive_set *edges = bench_needed(stage, fr_mesh_outline(job, mesh, FR_OUTLINE_WIREFRAME));
        desc.triangles.count = 0;
        desc.lines = (fr_primitives){.count = edges->count, edges->indices};
    }
    return peer_upload(&desc);
}

static void begin(drawing *d) {
    bench_stage *stage = d->stage;
    size_t count = stage->scene.instance_count;
    peer_begin(&stage->options);
    d->meshes = bench_needed(stage, io_zeroed(&stage->context, count, sizeof *d->meshes));
    for (size_t i = 0; i < count; i++)
        d->meshes[i] = i && stage->descs[i] == stage->descs[i - 1] ? d->meshes[i - 1] : upload(stage, i);
    if (!stage->options.instanced)
        return;
    peer_instance(d->meshes, (int)count);
    for (size_t i = 0; i < count; i++)
        peer_place((int)i, &stage->scene.instances[i].world_from_model);
}

static void draw_view(const drawing *d, fr_view view) {
    const fr_scene *scene = &d->stage->scene;
    peer_clear();
    for (size_t i = 0; i < scene->instance_count; i++) {
        if (d->stage->options.blended)
            peer_set_color(scene->instances[i].material->color);
        peer_draw(&d->meshes[i], &view, &scene->instances[i].world_from_model, (uint32_t)i + 1);
    }
    peer_finish();
}

static void draw(void *user, int pose) {
    const drawing *d = user;
    draw_view(d, bench_player_view(d->stage, pose));
}

static void draw_instanced(void *user, int pose) {
    const drawing *d = user;
    fr_mat4 place;
    for (int moved = 0; moved < BENCH_MOVED; moved++)
        peer_place((int)bench_stage_move(d->stage, pose, moved, &place), &place);
    fr_view view = bench_player_view(d->stage, pose);
    place = fr_mat4_identity();
    peer_clear();
    peer_draw(d->meshes, &view, &place, 1);
    peer_finish();
}

static io_bytes pixels_of(void *user) {
    const drawing *d = user;
    peer_read_color(d->pixels);
    return (io_bytes){(const char *)d->pixels, d->frame_bytes};
}

static void draw_png(void *user, int pose) {
    drawing *d = user;
    draw(d, pose);
    peer_read_color(d->pixels);
    bench_libpng_encode(&(fr_image){d->stage->options.width, d->stage->options.height, d->pixels}, true,
                        &d->file);
}

static io_bytes file_of(void *user) {
    const drawing *d = user;
    return (io_bytes){d->file.data, d->file.size};
}

static void draw_labels(void *user, int pose) {
    drawing *d = user;
    uint8_t *to = d->pixels;
    d->pose = pose;
    for (int frame = pose; frame < TURNTABLE; frame += BENCH_POSES, to += 2 * d->frame_bytes) {
        draw_view(d, bench_stage_view(d->stage, 360.0 / TURNTABLE * frame));
        peer_read_depth((float *)to);
        peer_read_color(to + d->frame_bytes);
    }
}

/* Window z becomes the distance along the view axis, which llvmpipe is not charged for. */
static io_bytes labels_of(void *user) {
    const drawing *d = user;
    uint8_t *at = d->pixels;
    for (int frame = d->pose; frame < TURNTABLE; frame += BENCH_POSES, at += 2 * d->frame_bytes) {
        fr_view view = bench_stage_view(d->stage, 360.0 / TURNTABLE * frame);
        for (float *depth = (float *)at; depth < (float *)(at + d->frame_bytes); depth++)
            *depth = (float)(view.near * view.far / (view.far - *depth * (view.far - view.near)));
    }
    return (io_bytes){(const char *)d->pixels, (size_t)(at - d->pixels)};
}

int main(int argc, char **argv) {
    bench_stage *stage = bench_player_stage(argc, argv, bench_library_open(NULL));
    drawing d = {stage, .frame_bytes = (size_t)4 * stage->options.width * stage->options.height};
    const char *work = argc > BENCH_PLAYER_ARGUMENTS ? argv[BENCH_PLAYER_ARGUMENTS] : "";
    bench_player player = {NULL, stage->options.instanced ? draw_instanced : draw, pixels_of, &d};
    size_t frames = 1;
    if (strcmp(work, "png") == 0) {
        player = (bench_player){NULL, draw_png, file_of, &d};
    } else if (strcmp(work, "labels") == 0) {
        player = (bench_player){NULL, draw_labels, labels_of, &d};
        stage->options.shading = PEER_ID;
        frames = 2 * TURNTABLE / BENCH_POSES;
    }
    d.pixels = bench_needed(stage, io_zeroed(&stage->context, frames, d.frame_bytes));
    begin(&d);
    player.name = peer_version();
    bench_play(&player);
    return 0;
}
