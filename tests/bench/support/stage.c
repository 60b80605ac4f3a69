#include "bench/support/stage.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "bench/support/measure.h"
#include "io/models/model.h"
#include "math/mat4.h"
#include "math/srgb.h"
#include "mesh/mesh.h"
#include "scene/texture.h"
#include "support/files.h"
#include "support/random.h"

void *bench_needed(const bench_stage *stage, const void *result) {
    if (!result)
        bench_fail("%s", stage->context.job.error.message);
    return (void *)result;
}

static void *room(bench_stage *stage, size_t count, size_t size) {
    return bench_needed(stage, io_zeroed(&stage->context, count, size));
}

static fr_instance *make_instances(bench_stage *stage, size_t count) {
    fr_instance *instances = room(stage, count, sizeof *instances);
    stage->descs = room(stage, count, sizeof(const fr_mesh_desc *));
    stage->scene.instances = instances;
    stage->scene.instance_count = count;
    return instances;
}

/* Neighbours that share a description share the mesh. */
static void fill_instance(bench_stage *stage, fr_instance *instances, size_t i, const fr_mesh_desc *desc) {
    stage->descs[i] = desc;
    const fr_mesh *mesh = i && stage->descs[i - 1] == desc
                              ? instances[i - 1].mesh
                              : stage->library.mesh_create(&stage->context.job, desc);
    instances[i] = (fr_instance){.mesh = bench_needed(stage, mesh), &stage->material, fr_mat4_identity()};
}

static fr_instance *repeat_mesh(bench_stage *stage, size_t count, const fr_mesh_desc *desc) {
    fr_instance *instances = make_instances(stage, count);
    for (size_t i = 0; i < count; i++)
        fill_instance(stage, instances, i, desc);
    return instances;
}

static float *attribute(bench_stage *stage, const fr_mesh *mesh, int at, size_t floats) {
    float *values = room(stage, mesh->vertex_count, floats * sizeof(float));
    for (size_t i = 0; i < mesh->vertex_count; i++)
        memcpy(values + i * floats, mesh->vertices + i * mesh->stride + at, floats * sizeof(float));
    return values;
}

/* The vertices and normals that Frusta prepared, with the triangles in the file's order. */
static const fr_mesh_desc *describe(bench_stage *stage, const fr_mesh *mesh) {
    float *positions = attribute(stage, mesh, 0, 3);
    for (float *p = positions; p < positions + 3 * mesh->vertex_count; p += 3)
        fr_vec3_store(p, fr_add(mesh->origin, fr_scale(fr_vec3_of(p), mesh->scale)));
    const fr_primitive_set *set = &mesh->sets[FR_TRIANGLES];
    fr_mesh_desc *desc = room(stage, 1, sizeof *desc);
    *desc = (fr_mesh_desc){mesh->vertex_count, positions, .triangles = {.count = set->count, set->indices},
                           .reused = true};
    desc->normals = mesh->normal_at ? attribute(stage, mesh, mesh->normal_at, 3) : NULL;
    desc->tangents = mesh->tangent_at ? attribute(stage, mesh, mesh->tangent_at, 4) : NULL;
    desc->uvs[0] = mesh->uv_at[0] ? attribute(stage, mesh, mesh->uv_at[0], 2) : NULL;
    return desc;
}

static const io_model *read_model(bench_stage *stage, const char *path) {
    io_file file = {.content = test_read_file(path)};
    const io_model *model = bench_needed(stage, io_model_read(&stage->context, &file, NULL));
    free((void *)file.content.data);
    return model;
}

static const io_model *place_test_model(bench_stage *stage, const char *name) {
    char path[PATH_MAX];
    const char *folder = getenv("FRUSTA_TEST_DATA");
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "", name);
    if (access(path, R_OK) != 0)
        return NULL;
    const io_model *model = read_model(stage, path);
    fr_instance *instances = make_instances(stage, model->instance_count);
    for (size_t i = 0; i < model->instance_count; i++) {
        const fr_placed *placed = &model->instances[i];
        bool again = i && placed->mesh == placed[-1].mesh;
        fill_instance(stage, instances, i, again ? stage->descs[i - 1] : describe(stage, placed->mesh));
        instances[i].world_from_model = placed->world_from_model;
    }
    return model;
}

static fr_map add_map(bench_stage *stage, fr_image image) {
    int map = stage->options.map_count++;
    stage->options.maps[map] = image;
    fr_texture_kind kind = peer_map_is_color(map) ? FR_TEXTURE_COLOR : FR_TEXTURE_DATA;
    return (fr_map){.texture =
                        bench_needed(stage, stage->library.texture_create(&stage->context.job, &image, kind))};
}

/* A texture gives back the bytes of its image exactly. */
static fr_map copy_map(bench_stage *stage, const fr_map *map) {
    const fr_texture *texture = map->texture;
    bool is_color = peer_map_is_color(stage->options.map_count);
    uint8_t *byte_of = room(stage, UINT16_MAX + 1, 1);
    for (int byte = 0; byte < 256; byte++)
        byte_of[is_color ? (int)rintf(fr_linear_from_byte()[byte] * UINT16_MAX) : byte * 257] = (uint8_t)byte;
    size_t count = (size_t)texture->width * texture->height;
    fr_image image = {texture->width, texture->height, room(stage, count, 4)};
    for (size_t i = 0; i < 4 * count; i++)
        image.pixels[i] =
            i % 4 == 3 ? 255
                       : byte_of[fr_texel_at(texture, 0, (int)(i / 4 % image.width), (int)(i / 4 / image.width))
                                     .rgba[i % 4]];
    return add_map(stage, image);
}

static void look_from(bench_stage *stage, double distance) {
    stage->camera.orbit.distance = (fr_optional){true, distance};
    stage->camera.orbit.target.given = true;
}

static void set_bunny(bench_stage *stage) {
    repeat_mesh(stage, 1, describe(stage, read_model(stage, TEST_BUNNY)->instances[0].mesh));
}

static void set_bunnies(bench_stage *stage) {
    fr_instance *instances =
        repeat_mesh(stage, 16, describe(stage, read_model(stage, TEST_BUNNY)->instances[0].mesh));
    for (int row = 0; row < 4; row++)
        for (int column = 0; column < 4; column++)
            instances++->world_from_model = fr_mat4_translation((fr_vec3){3.6 * column, 2.1 * row, 0});
}

static void set_wireframe(bench_stage *stage) {
    set_bunny(stage);
    stage->material.wireframe = true;
    stage->options.shading = PEER_UNLIT;
}

/* As a preview draws it: from both sides, and under the default rig, for which llvmpipe has its one light. */
static void set_preview(bench_stage *stage) {
    set_bunny(stage);
    stage->material.double_sided = true;
    stage->options.cull = false;
    stage->scene.lights = NULL;
    stage->scene.light_count = 0;
}

static void set_engine(bench_stage *stage) {
    place_test_model(stage, "models/gltf/2CylinderEngine-glTF-Binary/2CylinderEngine.glb");
}

/* So close that the bottle fills a square frame. Its occlusion shares the image of its roughness. */
static void set_bottle(bench_stage *stage) {
    const io_model *model = place_test_model(stage, "cases/look/models/WaterBottle.glb");
    if (!model)
        return;
    const fr_map *maps = model->instances[0].material->maps;
    fr_material *m = &stage->material;
    m->color = (fr_color){1, 1, 1, 1};
    m->metallic = m->roughness = m->emissive[0] = m->emissive[1] = m->emissive[2] = 1;
    m->color_map = copy_map(stage, &maps[FR_SLOT_COLOR]);
    m->occlusion_map = m->metallic_roughness_map = copy_map(stage, &maps[FR_SLOT_METALLIC_ROUGHNESS]);
    m->normal_map = copy_map(stage, &maps[FR_SLOT_NORMAL]);
    m->emissive_map = copy_map(stage, &maps[FR_SLOT_EMISSIVE]);
    look_from(stage, 0.13);
}

static const fr_mesh_desc WALL = {4, (const float[]){-4, 4, 0, -4, -4, 0, 4, -4, 0, 4, 4, 0},
                                  .normals = (const float[]){0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1},
                                  .uvs = {(const float[]){0, 0, 0, 8, 8, 8, 8, 0}},
                                  .triangles = {.count = 2, (const uint32_t[]){0, 1, 2, 0, 2, 3}}};

/* A wall that fills the view at an angle, with a texture that shrinks by a varying amount. */
static void set_wall(bench_stage *stage) {
    enum { SIDE = 1024 };
    fr_image image = {SIDE, SIDE, room(stage, (size_t)SIDE * SIDE, 4)};
    for (int i = 0; i < SIDE * SIDE; i++) {
        int x = i % SIDE;
        int y = i / SIDE;
        memcpy(image.pixels + 4 * i, (uint8_t[]){x / 4, y / 4, (x / 32 + y / 32) % 2 ? 220 : 40, 255}, 4);
    }
    stage->material.color = (fr_color){1, 1, 1, 1};
    stage->material.color_map = add_map(stage, image);
    repeat_mesh(stage, 1, &WALL);
    look_from(stage, 2);
}

/* Walls of different colours, listed from the back to the front. */
static void set_layers(bench_stage *stage) {
    enum { LAYERS = 32 };
    fr_instance *instances = repeat_mesh(stage, LAYERS, &WALL);
    fr_material *materials = room(stage, LAYERS, sizeof *materials);
    for (int i = 0; i < LAYERS; i++) {
        materials[i] = stage->material;
        materials[i].alpha_mode = FR_ALPHA_BLEND;
        materials[i].color = (fr_color){(float)i / LAYERS, 0.5F, i % 2 ? 0.9F : 0.1F, 0.25F};
        instances[i].material = &materials[i];
        instances[i].world_from_model = fr_mat4_translation((fr_vec3){0, 0, 0.02 * i});
    }
    stage->options.blended = true;
    look_from(stage, 2);
}

/* A field of rings of 256 triangles each. */
static void set_instances(bench_stage *stage) {
    enum { SIDE = 100, AROUND = 16, ACROSS = 8, POINTS = AROUND * ACROSS };
    float *positions = room(stage, POINTS, sizeof(float[3]));
    float *normals = room(stage, POINTS, sizeof(float[3]));
    uint32_t *indices = room(stage, POINTS, sizeof(uint32_t[6]));
    for (uint32_t i = 0; i < POINTS; i++) {
        uint32_t ring = i / ACROSS;
        double u = 2 * M_PI * ring / AROUND;
        double v = 2 * M_PI * (i % ACROSS) / ACROSS;
        fr_vec3 normal = {cos(u) * cos(v), sin(u) * cos(v), sin(v)};
        fr_vec3_store(normals + 3 * i, normal);
        fr_vec3_store(positions + 3 * i,
                      fr_add((fr_vec3){0.3 * cos(u), 0.3 * sin(u), 0}, fr_scale(normal, 0.12)));
        uint32_t next = ring * ACROSS + (i + 1) % ACROSS;
        uint32_t beside[2] = {(i + ACROSS) % POINTS, (next + ACROSS) % POINTS};
        memcpy(indices + 6 * i, (uint32_t[]){i, beside[0], beside[1], i, beside[1], next}, sizeof(uint32_t[6]));
    }
    fr_mesh_desc *desc = room(stage, 1, sizeof *desc);
    *desc = (fr_mesh_desc){POINTS, positions, .normals = normals,
                           .triangles = {.count = (size_t)2 * POINTS, indices}, .reused = true};
    fr_instance *instances = repeat_mesh(stage, (size_t)SIDE * SIDE, desc);
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            instances++->world_from_model =
                fr_mat4_translation((fr_vec3){1.6 * (column - 49.5), row - 49.5, 0});
    stage->options.instanced = true;
}

static void set_points(bench_stage *stage) {
    enum { COUNT = 1000000 };
    float *positions = room(stage, COUNT, 3 * sizeof(float));
    test_random random = {1};
    for (size_t i = 0; i < COUNT; i++)
        fr_vec3_store(positions + 3 * i, test_point(&random, 1));
    fr_mesh_desc *cloud = room(stage, 1, sizeof *cloud);
    *cloud = (fr_mesh_desc){COUNT, positions, .points.count = COUNT, .reused = true};
    repeat_mesh(stage, 1, cloud);
    stage->options.shading = PEER_UNLIT;
}

static const struct {
    const char *name;
    void (*set)(bench_stage *stage);
} SUBJECTS[] = {{"bunny", set_bunny},     {"bunnies", set_bunnies}, {"wireframe", set_wireframe},
                {"preview", set_preview}, {"engine", set_engine},   {"bottle", set_bottle},
                {"wall", set_wall},       {"layers", set_layers},   {"instances", set_instances},
                {"points", set_points}};

bench_stage *bench_stage_create(const char *subject, int width, int height, int samples,
                                bench_library library) {
    bench_stage *stage = calloc(1, sizeof *stage);
    if (!stage)
        bench_fail("out of memory");
    stage->context.limits = io_default_limits();
    stage->library = library;
    stage->options = (peer_options){width, height, samples, .cull = true, .toward_light = {1, 2, 3}};
    stage->light = (fr_light){FR_LIGHT_DIRECTIONAL, {1, 1, 1, 1}, 1, .direction = {-1, -2, -3}};
    stage->scene = (fr_scene){.lights = &stage->light, .light_count = 1};
    stage->material = fr_material_default();
    stage->material.double_sided = false;
    stage->camera.pose = FR_POSE_ORBIT;
    for (size_t i = 0; i < FR_COUNT(SUBJECTS); i++)
        if (strcmp(SUBJECTS[i].name, subject) == 0) {
            SUBJECTS[i].set(stage);
            if (stage->scene.instance_count)
                return stage;
            free(stage);
            return NULL;
        }
    bench_fail("there is no subject '%s'", subject);
}

fr_view bench_stage_view(bench_stage *stage, double azimuth) {
    fr_view view;
    stage->camera.orbit.azimuth = (fr_optional){true, azimuth};
    fr_rect whole = {0, 0, stage->options.width, stage->options.height};
    if (!stage->library.camera_resolve(&stage->context.job, &stage->camera, &stage->scene, whole, &view))
        bench_fail("%s", stage->context.job.error.message);
    return view;
}

size_t bench_stage_move(const bench_stage *stage, int pose, int moved, fr_mat4 *world_from_model) {
    size_t index =
        (size_t)moved * (stage->scene.instance_count / BENCH_MOVED + 1) % stage->scene.instance_count;
    *world_from_model = stage->scene.instances[index].world_from_model;
    world_from_model->m[2][3] += 0.25 * pose;
    return index;
}
