/* libfrusta-io, and the worlds that hold its models. */
#include <criterion/criterion.h>
#include <dlfcn.h>
#include <frusta/io.h>
#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "checks.h"

#define TEXT_FILE(name, text)                                                                                  \
    { name, text, sizeof(text) - 1 }

#define SQUARE "mtllib paint.mtl\ng lid\nusemtl red\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n"
#define PAINT "newmtl red\nKd 1 0 0\n"
#define ARM                                                                                                    \
    "<robot name='r'><link name='base'/><link name='arm'><visual><origin xyz='3 0 0'/><geometry>"              \
    "<box size='2 2 2'/></geometry></visual></link><joint name='elbow' type='continuous'>"                     \
    "<parent link='base'/><child link='arm'/><axis xyz='0 0 1'/></joint></robot>"
/* The buffer is the floats 0 0 0, 1 0 0, 0 1 0. They are a triangle, and also the keys: at the times 0 and 1,
 * the first animation moves it by the first two corners, and the second by the last two. */
#define ANIMATION(name, output)                                                                                \
    "{" name "\"samplers\":[{\"input\":1,\"output\":" output "}],"                                             \
    "\"channels\":[{\"sampler\":0,\"target\":{\"node\":0,\"path\":\"translation\"}}]}"
#define ACCESSOR(offset, count, type)                                                                          \
    "{\"bufferView\":0,\"componentType\":5126,\"byteOffset\":" #offset ",\"count\":" #count                    \
    ",\"type\":\"" #type "\"}"
/* clang-format off */
#define MOVING                                                                                                 \
    "{\"asset\":{\"version\":\"2.0\"},\"buffers\":[{\"byteLength\":36,\"uri\":\"keys.bin\"}],"                 \
    "\"bufferViews\":[{\"buffer\":0,\"byteLength\":36}],\"nodes\":[{\"mesh\":0}],"                             \
    "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0}}]}],\"accessors\":["                        \
    ACCESSOR(0, 3, VEC3) "," ACCESSOR(8, 2, SCALAR) "," ACCESSOR(0, 2, VEC3) "," ACCESSOR(12, 2, VEC3) "],"    \
    "\"animations\":[" ANIMATION("\"name\":\"slide\",", "2") "," ANIMATION("", "3") "]}"
/* clang-format on */

static const float keys[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
static const fr_file moving[] = {TEXT_FILE("moving.gltf", MOVING), {"keys.bin", keys, sizeof keys}};
static const fr_file square[] = {TEXT_FILE("square.obj", SQUARE), TEXT_FILE("paint.mtl", PAINT)};
static const fr_file arm = TEXT_FILE(NULL, ARM);

static fr_job job;
static char folder[] = "/tmp/frusta-library-XXXXXX";
static long allocations_left; /* the one that brings it to 0 fails */
static const char *pretended_version;

/* The loader prefers the program's function to libfrusta's. */
const char *fr_version(void) {
    return pretended_version ? pretended_version : ((const char *(*)(void))dlsym(RTLD_NEXT, "fr_version"))();
}

static bool admit(void *user, size_t bytes) {
    (void)user, (void)bytes;
    return --allocations_left != 0;
}

static void begin(void) {
    job.budget = fr_budget_create(&(fr_budget_options){.admit = admit});
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

/* Each test calls it, as Criterion does not count a failure in a suite's own ending. */
static void end(void) {
    cr_assert_eq(nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
    cr_assert_eq(fr_budget_used(job.budget), 0);
    fr_budget_destroy(job.budget);
}

TestSuite(library, .init = begin);

static void put(fr_file file) {
    FILE *out = fopen(file.name, "wb");
    cr_assert_not_null(out);
    fwrite(file.data, 1, file.size, out);
    cr_assert_eq(fclose(out), 0);
}

enum { SIDE = 32, CENTRE = 4 * (SIDE * SIDE / 2 + SIDE / 2) };

typedef struct picture {
    uint8_t rgba[SIDE * SIDE * 4];
} picture;

static bool draw(const fr_world *world, const fr_look_options *look, picture *drawn) {
    fr_view view;
    return fr_world_view(&job, world, &(fr_camera){0}, (fr_rect){0, 0, SIDE, SIDE}, &view) &&
           fr_world_draw(&job, world, &view, &(fr_draw_options){sizeof(fr_draw_options), .look = look},
                         &(fr_target){SIDE, SIDE, {drawn->rgba}});
}

static bool draw_model(const fr_model *model, picture *drawn) {
    fr_world *world = model ? fr_world_create(&job) : NULL;
    bool ok = world && fr_world_add_model(&job, world, FR_ROOT, model) && fr_world_commit(&job, world) &&
              draw(world, NULL, drawn);
    fr_world_destroy(world);
    return ok;
}

static void starts_at(fr_world *world, double x, double y) {
    OK(fr_world_commit(&job, world));
    fr_vec3 min = fr_world_bounds(world).min;
    cr_assert(fabs(min.x - x) < 1e-6 && fabs(min.y - y) < 1e-6, "(%g, %g), not (%g, %g)", min.x, min.y, x, y);
}

Test(library, a_model_is_the_same_from_the_disk_and_from_memory) {
    put(square[0]);
    put(square[1]);
    fr_model *models[] = {fr_model_load(&job, "square.obj", NULL), fr_model_read(&job, square, 2, NULL)};
    picture drawn[2] = {0};
    for (int i = 0; i < 2; i++) {
        OK(draw_model(models[i], &drawn[i]));
        const fr_model_info *info = fr_model_describe(models[i]);
        cr_assert(strcmp(info->format, "obj") == 0 && !info->z_up && info->triangles == 2);
        cr_assert(info->part_count == 1 && strcmp(info->parts[0], "lid") == 0 && info->bounds.max.y == 1);
        cr_assert(!info->warning_count && !info->animation_count && !info->joint_count);
        cr_assert_gt(drawn[i].rgba[CENTRE], drawn[i].rgba[CENTRE + 1] + 80);
        fr_model_destroy(models[i]);
    }
    cr_assert_arr_eq(drawn[0].rgba, drawn[1].rgba, sizeof(picture));
    end();
}

Test(library, reading_from_memory_opens_no_file_and_warns_of_what_it_lacks) {
    put(square[1]);
    fr_model *model = fr_model_read(&job, square, 1, NULL);
    OK(model);
    cr_assert(fr_model_describe(model)->warning_count &&
              strstr(fr_model_describe(model)->warnings[0], "paint.mtl"));
    fr_model_destroy(model);
    end();
}

Test(library, animations_play_by_name_and_by_index) {
    fr_model *model = fr_model_read(&job, moving, 2, NULL);
    OK(model);
    const fr_model_info *info = fr_model_describe(model);
    cr_assert(info->animation_count == 2 && strcmp(info->animations[0], "slide") == 0 &&
              info->durations[1] == 1);
    fr_world *world = fr_world_create(&job);
    fr_node node = fr_world_add_model(&job, world, FR_ROOT, model);
    OK(fr_world_set_animation(&job, world, node, "slide", 0.25));
    starts_at(world, 0.25, 0);
    OK(fr_world_set_animation_index(&job, world, node, 1, 0.75));
    starts_at(world, 0.25, 0.75);
    OK(fr_world_set_animation(&job, world, node, NULL, 9));
    starts_at(world, 1, 0);
    OK(fr_world_set_animation_index(&job, world, node, FR_AT_REST, 0));
    starts_at(world, 0, 0);

    FAILS(fr_world_set_animation(&job, world, node, "walk", 0), FR_INVALID_VALUE, "walk");
    FAILS(fr_world_set_animation_index(&job, world, node, 2, 0), FR_INVALID_VALUE, "it has 2");
    FAILS(fr_world_set_animation_index(&job, world, node, -2, 0), FR_INVALID_VALUE, "it has 2");
    FAILS(fr_world_set_animation(&job, world, node, NULL, NAN), FR_INVALID_VALUE, "not finite");
    FAILS(fr_world_set_joint(&job, world, node, "elbow", 0), FR_INVALID_VALUE, "elbow");
    OK(draw(world, NULL, &(picture){0})); /* a call that fails changes nothing */
    fr_world_destroy(world);
    fr_model_destroy(model);
    end();
}

Test(library, each_node_of_one_robot_has_its_own_joints) {
    fr_model *model = fr_model_read(&job, &arm, 1, NULL);
    OK(model);
    const fr_model_info *info = fr_model_describe(model);
    cr_assert(info->z_up && info->joint_count == 1 && strcmp(info->joints[0], "elbow") == 0);
    fr_world *world = fr_world_create(&job);
    fr_node first = fr_world_add_model(&job, world, FR_ROOT, model);
    fr_node second = fr_world_add_model(&job, world, FR_ROOT, model);
    OK(fr_world_set_joint(&job, world, first, "elbow", M_PI));
    OK(fr_world_set_joint(&job, world, second, "elbow", -M_PI / 2));
    starts_at(world, -4, -4);
    fr_world_set_visible(world, second, false);
    starts_at(world, -4, -1);
    OK(fr_world_set_joint(&job, world, second, "elbow", M_PI / 2));
    fr_world_set_visible(world, first, false);
    OK(fr_world_commit(&job, world));
    fr_world_set_visible(world, second, true);
    starts_at(world, -1, 2);
    FAILS(fr_world_set_joint(&job, world, first, "elbow", INFINITY), FR_INVALID_VALUE, "not finite");
    fr_world_destroy(world);
    fr_model_destroy(model);
    end();
}

/* A small shape over a box, in the studio look. The box keeps the shadows, under the meshes' serial numbers. */
static picture with_shadow(const fr_mesh *box, const fr_mesh *mesh, const fr_model *model) {
    fr_world *world = fr_world_create(&job);
    OK(fr_world_add_mesh(&job, world, FR_ROOT, box, NULL));
    fr_node top = mesh ? fr_world_add_mesh(&job, world, FR_ROOT, mesh, NULL)
                       : fr_world_add_model(&job, world, FR_ROOT, model);
    fr_world_set_transform(world, top,
                           &(fr_mat4){{{0.9, 0, 0, 0}, {0, 0, 0.9, 1.3}, {0, -0.9, 0, 0}, {0, 0, 0, 1}}});
    fr_appearance *grey = fr_appearance_create(&job);
    fr_world_set_appearance(world, top, grey);
    picture drawn;
    OK(fr_world_commit(&job, world) &&
       draw(world, &(fr_look_options){sizeof(fr_look_options), .look = FR_LOOK_STUDIO}, &drawn));
    fr_world_destroy(world);
    fr_appearance_destroy(grey);
    return drawn;
}

Test(library, a_mesh_of_one_library_is_not_taken_for_a_mesh_of_the_other) {
    /* Two slivers with the corners of the square. Each of the two meshes is its library's first. */
    const float corners[] = {-1, -1, 0, 1, -1, 0, 1, -0.9F, 0, 1, 1, 0, -1, 1, 0, -1, 0.9F, 0};
    fr_mesh *sliver = fr_mesh_create(&job, &(fr_mesh_desc){6, corners, .triangles.count = 2});
    fr_model *model = fr_model_read(&job, square, 2, NULL);
    fr_mesh *used = fr_mesh_create_shape(&job, FR_SHAPE_BOX), *fresh = fr_mesh_create_shape(&job, FR_SHAPE_BOX);
    with_shadow(used, sliver, NULL);
    picture after = with_shadow(used, NULL, model), alone = with_shadow(fresh, NULL, model);
    cr_assert_arr_eq(after.rgba, alone.rgba, sizeof(picture));
    fr_mesh_destroy(sliver);
    fr_mesh_destroy(used);
    fr_mesh_destroy(fresh);
    fr_model_destroy(model);
    end();
}

static fr_image gradient(picture *room) {
    for (size_t i = 0; i < sizeof room->rgba; i += 4)
        memcpy(room->rgba + i, (uint8_t[]){(uint8_t)(i % (4 * (size_t)SIDE)), (uint8_t)(i / SIDE), 200, 255},
               4);
    return (fr_image){SIDE, SIDE, room->rgba};
}

Test(library, images_come_back_from_each_format) {
    static const struct {
        const char *path, *signature;
        fr_image_format format;
        int quality, tolerance;
    } cases[] = {{"new/a.PNG", "\x89PNG", FR_IMAGE_PNG, 0, 0},
                 {"a.jpg", "\xff\xd8", FR_IMAGE_JPEG, 0, 6},
                 {"a.webp", "RIFF", FR_IMAGE_WEBP, 0, 16},
                 {"a.webp", "RIFF", FR_IMAGE_WEBP, 100, 0}};
    picture room;
    fr_image image = gradient(&room), loaded = {0}, read = {0};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        fr_write_options options = {sizeof options, .quality = cases[i].quality};
        OK(fr_image_save(&job, cases[i].path, &image, &options) &&
           fr_image_load(&job, cases[i].path, NULL, &loaded));
        options.format = cases[i].format;
        size_t size;
        char *bytes = fr_image_encode(&job, &image, &options, &size);
        OK(bytes && fr_image_read(&job, bytes, size, NULL, &read));
        cr_assert_arr_eq(bytes, cases[i].signature, strlen(cases[i].signature));
        cr_assert(loaded.width == SIDE && loaded.height == SIDE &&
                  !memcmp(loaded.pixels, read.pixels, sizeof room));
        for (size_t at = 0; at < sizeof room; at++)
            if (abs(loaded.pixels[at] - room.rgba[at]) > cases[i].tolerance)
                cr_assert_fail("%s differs at byte %zu", cases[i].path, at);
        fr_encoded_free(bytes);
        fr_image_free(&loaded);
        fr_image_free(&read);
    }
    end();
}

Test(library, an_environment_shows_its_radiance) {
    /* In RGBE, (128, 0, 0, 128) is a red of 1/2, which sRGB writes as 188. */
    put((fr_file)TEXT_FILE("red.hdr",
                           "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n\x80\0\0\x80\x80\0\0\x80"));
    fr_environment *red = fr_environment_load(&job, "red.hdr", NULL);
    fr_world *world = fr_world_create(&job);
    fr_look_options look = {sizeof look, FR_LOOK_STUDIO, .tone_mapping = FR_TONE_MAPPING_NONE,
                            .environment = red, .environment_visible = true};
    picture drawn = {0};
    OK(red && fr_world_commit(&job, world) && draw(world, &look, &drawn));
    cr_assert(abs(drawn.rgba[CENTRE] - 188) <= 1 && drawn.rgba[CENTRE + 1] < 16, "%d", drawn.rgba[CENTRE]);
    fr_world_destroy(world);
    fr_environment_destroy(red);
    end();
}

Test(library, errors_name_the_file_the_place_and_the_option) {
    put((fr_file)TEXT_FILE("bad.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n"));
    put(square[0]);
    FAILS(fr_model_load(&job, "none.glb", NULL), FR_UNREADABLE, "none.glb: No such file");
    FAILS(fr_model_load(&job, "bad.obj", NULL), FR_UNREADABLE, "bad.obj: line 4: ");
    FAILS(fr_model_read(&job, NULL, 0, NULL), FR_INVALID_VALUE, "no files");
    FAILS(fr_model_read(&job, &(fr_file)TEXT_FILE(NULL, "a letter"), 1, NULL), FR_UNSUPPORTED_FORMAT, "OBJ");
    fr_read_options options = {sizeof options, .max_triangles = 1};
    FAILS(fr_model_read(&job, square, 2, &options), FR_LIMIT_EXCEEDED, "raise `max_triangles`");
    options.max_bytes = 9;
    FAILS(fr_model_load(&job, "square.obj", &options), FR_LIMIT_EXCEEDED, "raise `max_bytes`");
    FAILS(fr_model_read(&job, square, 2, &(fr_read_options){0}), FR_INVALID_VALUE, "`size`");

    picture room;
    fr_image image = gradient(&room);
    FAILS(fr_image_save(&job, "a.gif", &image, NULL), FR_INVALID_VALUE, "a.gif does not end in");
    FAILS(fr_image_save(&job, "bad.obj/a.png", &image, NULL), FR_UNWRITABLE, "bad.obj/a.png");
    FAILS(fr_image_save(&job, "a.png", &(fr_image){0}, NULL), FR_INVALID_VALUE, "0x0");
    FAILS(fr_image_save(&job, "a.jpg", &image, &(fr_write_options){sizeof(fr_write_options), .quality = 101}),
          FR_INVALID_VALUE, "`quality`");
    FAILS(fr_environment_read(&job, NULL, 0, NULL), FR_UNREADABLE, "empty");
    FAILS(fr_image_load(&job, "bad.obj", NULL, &image), FR_UNSUPPORTED_FORMAT, "bad.obj: ");
    cr_assert_null(image.pixels);
    end();
}

Test(library, options_end_where_their_size_says) {
    fr_read_options options = {offsetof(fr_read_options, max_triangles), .max_triangles = 1};
    fr_model *model = fr_model_read(&job, square, 2, &options);
    OK(model);
    fr_model_destroy(model);
    end();
}

Test(library, it_refuses_a_libfrusta_of_another_release) {
    pretended_version = "1.99.0";
    FAILS(fr_model_read(&job, square, 2, NULL), FR_VERSION_MISMATCH, "1.99.0");
    FAILS(fr_image_save(&job, "a.png", &(fr_image){1, 1, (uint8_t[4]){0}}, NULL), FR_VERSION_MISMATCH,
          FR_VERSION);
    end();
}

Test(library, every_allocation_may_fail_and_leaves_nothing_behind) {
    put(moving[0]);
    put(moving[1]);
    long step = 0;
    do {
        allocations_left = ++step;
        picture drawn;
        fr_image image = {0};
        fr_model *model = fr_model_load(&job, "moving.gltf", NULL);
        bool done = draw_model(model, &drawn) &&
                    fr_image_save(&job, "a.png", &(fr_image){SIDE, SIDE, drawn.rgba}, NULL) &&
                    fr_image_load(&job, "a.png", NULL, &image);
        cr_assert(done || (allocations_left <= 0 && job.error.code == FR_OUT_OF_MEMORY), "%s",
                  job.error.message);
        fr_image_free(&image);
        fr_model_destroy(model);
        cr_assert_eq(fr_budget_used(job.budget), 0, "after allocation %ld", step);
    } while (allocations_left <= 0);
    cr_assert_gt(step, 10);
    end();
}
