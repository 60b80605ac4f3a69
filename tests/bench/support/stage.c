#include "bench/support/stage.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/support/measure.h"
#include "io/models/model.h"
#include "io/prepare.h"
#include "math/mat4.h"
#include "mesh/outline.h"
#include "support/files.h"
#include "support/random.h"

static void *needed(const bench_stage *stage, const void *result) {
    if (!result)
        bench_fail("%s", stage->context.job.error.message);
    return (void *)result;
}

static void *room(bench_stage *stage, size_t count, size_t size) {
    return needed(stage, io_zeroed(&stage->context, count, size));
}

static fr_instance *set_instances(bench_stage *stage, size_t count, const fr_mesh *mesh) {
    fr_instance *instances = room(stage, count, sizeof *instances);
    for (size_t i = 0; i < count; i++)
        instances[i] = (fr_instance){.mesh = mesh, &stage->material, fr_mat4_identity()};
    stage->scene.instances = instances;
    stage->scene.instance_count = count;
    return instances;
}

static const io_model *read_model(bench_stage *stage, const char *path) {
    io_file file = {.content = test_read_file(path)};
    const io_model *model =
        needed(stage, io_model_read(&stage->context, &file, &(io_model_options){.reused = true}));
    free((void *)file.content.data);
    return model;
}

static void set_bunnies(bench_stage *stage, size_t count) {
    fr_instance *instances = set_instances(stage, count, read_model(stage, TEST_BUNNY)->instances[0].mesh);
    for (int i = 0; count > 1 && i < (int)count; i++) {
        int row = i / 4;
        instances[i].world_from_model = fr_mat4_translation((fr_vec3){3.6 * (i % 4), 2.1 * row, 0});
    }
}

static bool set_engine(bench_stage *stage) {
    char path[PATH_MAX];
    const char *folder = getenv("FRUSTA_TEST_DATA");
    snprintf(path, sizeof path, "%s/models/gltf/2CylinderEngine-glTF-Binary/2CylinderEngine.glb",
             folder ? folder : "");
    if (access(path, R_OK) != 0)
        return false;
    const io_model *model = read_model(stage, path);
    fr_instance *instances = set_instances(stage, model->instance_count, NULL);
    for (size_t i = 0; i < model->instance_count; i++) {
        instances[i].mesh = model->instances[i].mesh;
        instances[i].world_from_model = model->instances[i].world_from_model;
    }
    return true;
}

/* A wall that fills the view at an angle, with a texture that shrinks by a varying amount. */
static void set_textured_wall(bench_stage *stage) {
    enum { SIDE = 1024 };
    stage->texture = (fr_image){SIDE, SIDE, room(stage, (size_t)SIDE * SIDE, 4)};
    for (int i = 0; i < SIDE * SIDE; i++) {
        int x = i % SIDE;
        int y = i / SIDE;
        memcpy(stage->texture.pixels + 4 * i, (uint8_t[]){x / 4, y / 4, (x / 32 + y / 32) % 2 ? 220 : 40, 255},
               4);
    }
    stage->options.texture = &stage->texture;
    stage->material.color = (fr_color){1, 1, 1, 1};
    stage->material.color_map.texture =
        needed(stage, io_texture_create(&stage->context, &stage->texture, FR_TEXTURE_COLOR));
    fr_mesh_desc wall = {4, (const float[]){-4, 4, 0, -4, -4, 0, 4, -4, 0, 4, 4, 0},
                         .normals = (const float[]){0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1},
                         .uvs = {(const float[]){0, 0, 0, 8, 8, 8, 8, 0}},
                         .triangles = {.count = 2, (const uint32_t[]){0, 1, 2, 0, 2, 3}}};
    set_instances(stage, 1, needed(stage, io_mesh_create(&stage->context, &wall)));
    stage->camera.orbit.distance = (fr_optional){true, 2};
    stage->camera.orbit.target.given = true;
}

static void set_points(bench_stage *stage) {
    enum { COUNT = 1000000 };
    float *positions = room(stage, COUNT, 3 * sizeof(float));
    test_random random = {1};
    for (size_t i = 0; i < COUNT; i++)
        fr_vec3_store(positions + 3 * i, test_point(&random, 1));
    fr_mesh_desc cloud = {COUNT, positions, .points.count = COUNT, .reused = true};
    set_instances(stage, 1, needed(stage, io_mesh_create(&stage->context, &cloud)));
}

bench_stage *bench_stage_create(bench_subject subject, int width, int height, int samples) {
    bench_stage *stage = calloc(1, sizeof *stage);
    stage->context.limits = io_default_limits();
    stage->options = (peer_options){width, height, samples, .cull = true, .toward_light = {1, 2, 3}};
    stage->options.shading = subject == BENCH_POINTS || subject == BENCH_WIREFRAME ? PEER_UNLIT : PEER_LIT;
    stage->light = (fr_light){FR_LIGHT_DIRECTIONAL, {1, 1, 1, 1}, 1, .direction = {-1, -2, -3}};
    stage->scene = (fr_scene){.lights = &stage->light, .light_count = 1};
    stage->material = fr_material_default();
    stage->material.double_sided = false;
    stage->material.wireframe = subject == BENCH_WIREFRAME;
    stage->camera.pose = FR_POSE_ORBIT;
    stage->poses = 8;
    stage->degrees_apart = 4;
    if (subject == BENCH_TEXTURE)
        set_textured_wall(stage);
    else if (subject == BENCH_POINTS)
        set_points(stage);
    else if (subject != BENCH_ENGINE)
        set_bunnies(stage, subject == BENCH_BUNNIES ? 16 : 1);
    else if (!set_engine(stage)) {
        free(stage);
        return NULL;
    }
    return stage;
}

fr_view bench_stage_view(bench_stage *stage, int run) {
    fr_view view;
    stage->camera.orbit.azimuth = (fr_optional){true, stage->degrees_apart * (run % stage->poses)};
    fr_rect whole = {0, 0, stage->options.width, stage->options.height};
    if (!fr_camera_resolve(&stage->context.job, &stage->camera, &stage->scene, whole, &view))
        bench_fail("%s", stage->context.job.error.message);
    return view;
}

static const float *attribute(bench_stage *stage, const fr_mesh *mesh, int at, size_t floats) {
    float *values = room(stage, mesh->vertex_count, floats * sizeof(float));
    for (size_t i = 0; i < mesh->vertex_count; i++)
        memcpy(values + i * floats, mesh->vertices + i * mesh->stride + at, floats * sizeof(float));
    return values;
}

/* llvmpipe gets the vertices and normals that Frusta prepared, with the triangles in the file's order. A
 * wireframe goes as lines, with each edge once. */
static peer_mesh upload(bench_stage *stage, const fr_mesh *mesh) {
    fr_mesh_desc desc = {mesh->vertex_count, attribute(stage, mesh, 0, 3), .points.count = mesh->info.points};
    desc.normals = mesh->normal_at ? attribute(stage, mesh, mesh->normal_at, 3) : NULL;
    desc.uvs[0] = mesh->uv_at[0] ? attribute(stage, mesh, mesh->uv_at[0], 2) : NULL;
    const fr_primitive_set *set = &mesh->sets[FR_TRIANGLES];
    if (stage->material.wireframe)
        set = needed(stage, fr_mesh_outline(&stage->context.job, mesh, FR_OUTLINE_WIREFRAME));
    *(set->corners == 3 ? &desc.triangles : &desc.lines) = (fr_primitives){.count = set->count, set->indices};
    return peer_upload(&desc);
}

void bench_peer_begin(bench_stage *stage) {
    peer_begin(&stage->options);
    const fr_instance *instances = stage->scene.instances;
    stage->peer_meshes = room(stage, stage->scene.instance_count, sizeof(peer_mesh));
    for (size_t i = 0; i < stage->scene.instance_count; i++)
        stage->peer_meshes[i] = i && instances[i].mesh == instances[i - 1].mesh
                                    ? stage->peer_meshes[i - 1]
                                    : upload(stage, instances[i].mesh);
}

void bench_peer_draw(void *user, int run) {
    bench_stage *stage = user;
    fr_view view = bench_stage_view(stage, run);
    peer_clear();
    for (size_t i = 0; i < stage->scene.instance_count; i++) {
        const fr_instance *instance = &stage->scene.instances[i];
        fr_mat4 model_from_local = fr_model_from_local(instance->mesh);
        fr_mat4 world_from_local = fr_mat4_multiply(&instance->world_from_model, &model_from_local);
        peer_draw(&stage->peer_meshes[i], &view, &world_from_local, (uint32_t)i + 1);
    }
    peer_finish();
}

void *bench_shared(size_t bytes) {
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        bench_fail("no memory to share");
    return memory;
}

double bench_peer_best_ms(double (*measure)(void *user), void *user) {
    double *best = bench_shared(sizeof *best);
    *best = INFINITY;
    fflush(stdout);
    for (long threads = 0; threads <= 2 * sysconf(_SC_NPROCESSORS_ONLN); threads = threads ? 2 * threads : 1) {
        pid_t child = fork();
        if (child == 0) {
            char text[32];
            snprintf(text, sizeof text, "%ld", threads);
            setenv("LP_NUM_THREADS", text, 1);
            *best = fmin(*best, measure(user));
            _exit(0);
        }
        int status = 1;
        if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0)
            bench_fail("llvmpipe failed with %ld threads", threads);
    }
    return *best;
}
