#include "support/picture.h"

#include <stdio.h>
#include <stdlib.h>

#include "math/mat4.h"

static void require(bool holds, const char *complaint) {
    if (!holds) {
        fprintf(stderr, "test_picture: %s\n", complaint);
        abort();
    }
}

static void *pixels(test_picture *p, size_t words) {
    void *array = fr_arena_alloc(&p->arena, &p->job, (size_t)p->frame.width * p->frame.height, 4 * words);
    require(array, p->job.error.message);
    return array;
}

test_picture *test_picture_begin(int width, int height) {
    test_picture *p = calloc(1, sizeof *p);
    p->arena.budget = p->job.budget = fr_budget_create(NULL);
    p->scene.instances = p->instances;
    p->options.samples = 1;
    p->camera = (fr_camera){.pose = FR_POSE_LOOK_AT,
                            .projection = {FR_PROJECTION_ORTHOGRAPHIC, .near = {true, 0}, .far = {true, 1000},
                                           .bounds = {true, -0.5, width - 0.5, 0.5 - height, 0.5}}};
    p->frame = (fr_frame){.width = width, .height = height};
    p->frame = (fr_frame){width,        height,       pixels(p, 1), pixels(p, 1), pixels(p, 1),
                          pixels(p, 3), pixels(p, 3), pixels(p, 1), pixels(p, 1)};
    return p;
}

void test_picture_end(test_picture *p) {
    for (size_t i = 0; i < p->scene.instance_count; i++)
        fr_mesh_destroy((fr_mesh *)p->instances[i].mesh);
    for (size_t i = 0; i < p->texture_count; i++)
        fr_texture_destroy(p->textures[i]);
    fr_arena_free(&p->arena);
    require(fr_budget_used(p->arena.budget) == 0, "memory is left behind");
    fr_budget_destroy(p->arena.budget);
    free(p);
}

static fr_material *add_instance(test_picture *p, fr_mesh *mesh, fr_mat4 world_from_model) {
    require(mesh, p->job.error.message);
    require(p->scene.instance_count < TEST_MAX_INSTANCES, "too many instances");
    fr_material *material = &p->materials[p->scene.instance_count];
    *material = fr_material_default();
    material->color = (fr_color){1, 1, 1, 1};
    material->unlit = true;
    p->instances[p->scene.instance_count++] = (fr_instance){.mesh = mesh, material, world_from_model};
    return material;
}

fr_material *test_add_mesh(test_picture *p, fr_mesh_desc desc) {
    return add_instance(p, fr_mesh_create(&p->job, &desc), fr_mat4_identity());
}

fr_material *test_add_shape(test_picture *p, fr_shape shape, fr_mat4 world_from_model) {
    return add_instance(p, fr_mesh_create_shape(&p->job, shape), world_from_model);
}

fr_material *test_add_card(test_picture *p, double left, double top, double right, double bottom,
                           double depth) {
    const double corners[] = {left,  -top,    -depth, left,  -bottom, -depth,
                              right, -bottom, -depth, right, -top,    -depth};
    return test_add_mesh(p, (fr_mesh_desc){4, .precise_positions = corners,
                                           .uvs = {(const float[]){0, 0, 0, 1, 1, 1, 1, 0}},
                                           .triangles = {.count = 2, (const uint32_t[]){0, 1, 2, 0, 2, 3}}});
}

const fr_texture *test_add_texture(test_picture *p, fr_image image, fr_texture_kind kind) {
    fr_texture *texture = fr_texture_create(&p->job, &image, kind);
    require(texture, p->job.error.message);
    require(p->texture_count < TEST_MAX_TEXTURES, "too many textures");
    return p->textures[p->texture_count++] = texture;
}

void test_use_perspective(test_picture *p, double fov_y, double near, double far) {
    p->camera.projection =
        (fr_projection){FR_PROJECTION_PERSPECTIVE, {true, near}, {true, far}, .fov_y = {true, fov_y}};
}

void test_draw(test_picture *p) {
    fr_rect whole = {0, 0, p->frame.width, p->frame.height};
    require(fr_camera_resolve(&p->job, &p->camera, &p->scene, whole, &p->view) &&
                fr_render(&p->job, &p->scene, &p->view, &p->options, &p->frame, NULL),
            p->job.error.message);
}

uint32_t test_color_at(const test_picture *p, int x, int y) {
    const uint8_t *rgba = p->frame.color + 4 * ((size_t)y * p->frame.width + x);
    return (uint32_t)rgba[0] << 24 | (uint32_t)(rgba[1] << 16 | rgba[2] << 8 | rgba[3]);
}

uint64_t test_hash_bytes(uint64_t hash, const void *bytes, size_t size) {
    for (size_t at = 0; at < size; at++)
        hash = (hash ^ ((const uint8_t *)bytes)[at]) * 0x100000001b3U;
    return hash;
}

uint64_t test_hash(const test_picture *p) {
    const fr_frame *f = &p->frame;
    const void *arrays[] = {f->color, f->depth, f->pseudodepth, f->id, f->primitive, f->normal, f->position};
    uint64_t hash = TEST_EMPTY_HASH;
    for (int i = 0; i < 7; i++)
        if (arrays[i])
            hash = test_hash_bytes(hash, arrays[i], (size_t)f->width * f->height * (i < 5 ? 4 : 12));
    return hash;
}
