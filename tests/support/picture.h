/* Small scenes and their pictures, through libfrusta alone. Whatever a picture owns ends with it.
 * A failure aborts, which fails a test and needs no Criterion, so that tests/ports can use this too. */
#ifndef TEST_PICTURE_H
#define TEST_PICTURE_H

#include "base/arena.h"
#include "frusta/v1.h"

enum { TEST_MAX_INSTANCES = 64, TEST_MAX_TEXTURES = 16 };

typedef struct test_picture {
    fr_job job;
    fr_arena arena;
    fr_instance instances[TEST_MAX_INSTANCES];
    fr_material materials[TEST_MAX_INSTANCES];
    fr_texture *textures[TEST_MAX_TEXTURES];
    size_t texture_count;
    fr_scene scene;
    fr_camera camera;
    fr_view view;
    fr_render_options options;
    fr_frame frame;
} test_picture;

/* An empty scene with every output, one sample, and a camera at the origin that looks down -z and maps the
 * world's x and -y to the pixel coordinates. */
test_picture *test_picture_begin(int width, int height);
/* Fails the test if any memory is left behind. */
void test_picture_end(test_picture *p);

/* Each adds an instance, and returns its material: the default, but white and unlit. */
fr_material *test_add_mesh(test_picture *p, fr_mesh_desc desc);
fr_material *test_add_shape(test_picture *p, fr_shape shape, fr_mat4 world_from_model);
/* A rectangle that faces the camera, between the given pixel coordinates, with UVs from 0 to 1. */
fr_material *test_add_card(test_picture *p, double left, double top, double right, double bottom, double depth);

const fr_texture *test_add_texture(test_picture *p, fr_image image, fr_texture_kind kind);

/* A perspective camera at the origin that looks down -z. */
void test_use_perspective(test_picture *p, double fov_y, double near, double far);

/* Resolves the camera and renders; the test fails on an error. */
void test_draw(test_picture *p);

/* 0xRRGGBBAA */
uint32_t test_color_at(const test_picture *p, int x, int y);

/* FNV-1a, continued from `hash`. */
#define TEST_EMPTY_HASH 0xcbf29ce484222325U
uint64_t test_hash_bytes(uint64_t hash, const void *bytes, size_t size);
/* Of every output. */
uint64_t test_hash(const test_picture *p);

#endif
