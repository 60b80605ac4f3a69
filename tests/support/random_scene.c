#include "support/random_scene.h"

#include "math/mat4.h"

enum { VERTICES = 240, TEXTURE_WIDTH = 37, TEXTURE_HEIGHT = 16 };

static float share(test_random *random) {
    return (float)test_uniform(random, 0, 1);
}

static fr_color any_color(test_random *random) {
    fr_vec3 rgb = test_point(random, 0.5);
    return (fr_color){(float)rgb.x + 0.5F, (float)rgb.y + 0.5F, (float)rgb.z + 0.5F, share(random)};
}

static fr_material *add_soup(test_picture *p, test_random *random, double reach) {
    float positions[VERTICES][3];
    float normals[VERTICES][3];
    float uvs[VERTICES][2];
    fr_color colors[VERTICES];
    fr_vec3 center = {0};
    for (int i = 0; i < VERTICES; i++) {
        center = i % 3 ? center : test_point(random, 3);
        fr_vec3_store(positions[i], fr_add(center, test_point(random, reach)));
        fr_vec3_store(normals[i], test_point(random, 1));
        uvs[i][0] = 3 * share(random) - 1;
        uvs[i][1] = 3 * share(random) - 1;
        colors[i] = any_color(random);
    }
    return test_add_mesh(p, (fr_mesh_desc){VERTICES, (const float *)positions,
                                           .normals = test_below(random, 2) ? (const float *)normals : NULL,
                                           .colors = colors, .uvs = {(const float *)uvs},
                                           .triangles.count = 8 + (size_t)(4 / reach), .lines.count = 12,
                                           .points.count = 60, .smooth_angle = 40});
}

static void dress(fr_material *material, test_random *random, const fr_texture *texture) {
    material->color = any_color(random);
    material->metallic = share(random);
    material->roughness = share(random);
    material->emissive[0] = share(random) / 4;
    fr_map *maps[] = {&material->color_map, &material->metallic_roughness_map, &material->normal_map,
                      &material->occlusion_map, &material->emissive_map};
    for (int i = 0; i < 5; i++) {
        maps[i]->texture = test_below(random, 3) ? NULL : texture;
        maps[i]->wrap_u = maps[i]->wrap_v = (fr_wrap)test_below(random, 3);
        maps[i]->filter = test_below(random, 4) ? FR_FILTER_LINEAR : FR_FILTER_NEAREST;
    }
    material->alpha_mode = (fr_alpha_mode)(test_below(random, 4) % 3);
    material->alpha_cutoff = 0.2F;
    material->unlit = !test_below(random, 5);
    material->double_sided = test_below(random, 2);
    material->wireframe = !test_below(random, 8);
    material->edges = !test_below(random, 6);
    material->line_width = material->point_size = 0.5F + 4 * share(random);
}

test_picture *test_random_scene(uint64_t seed) {
    static const fr_light lights[] = {
        {FR_LIGHT_AMBIENT, {1, 1, 1, 1}, .intensity = 0.1},
        {FR_LIGHT_DIRECTIONAL, {1, 0.9F, 0.8F, 1}, 0.6, .direction = {-1, -2, -3}},
        {FR_LIGHT_POINT, {0.5F, 0.5F, 1, 1}, 8, .position = {-3, 2, 3}},
        {FR_LIGHT_SPOT, {1, 1, 0, 1}, 20, {0, 5, 0}, {0, -1, 0}, 10, 30}};
    test_random random = {seed};
    test_picture *p = test_picture_begin(203, 141);
    p->options =
        (fr_render_options){(int[]){1, 4, 16}[seed % 3], seed % 7 == 6 ? FR_RASTER_CLASSIC : FR_RASTER_STANDARD,
                            (fr_normal_space)test_below(&random, 3), .background = {20, 40, 60, 200}};
    p->scene.lights = seed % 2 ? lights : NULL;
    p->scene.light_count = 4;
    p->scene.clip_planes[0] = (fr_vec4){1, 0.5, 0.2, 2};
    p->scene.clip_plane_count = seed % 4 == 0;
    p->camera =
        (fr_camera){.pose = FR_POSE_LOOK_AT,
                    .eye = fr_scale(fr_unit(test_point(&random, 1)), 3 + (double)(seed % 5)),
                    .target.given = true,
                    .projection.type = seed % 5 == 4 ? FR_PROJECTION_OBLIQUE : FR_PROJECTION_PERSPECTIVE};
    uint8_t texels[TEXTURE_HEIGHT * TEXTURE_WIDTH * 4];
    for (size_t i = 0; i < sizeof texels; i++)
        texels[i] = (uint8_t)test_bits(&random);
    const fr_texture *texture =
        test_add_texture(p, (fr_image){TEXTURE_WIDTH, TEXTURE_HEIGHT, texels}, FR_TEXTURE_COLOR);
    for (fr_shape shape = FR_SHAPE_BOX; shape <= FR_SHAPE_AXES; shape++) {
        fr_vec3 axis = test_point(&random, 1);
        fr_mat4 turn = fr_mat4_rotation(axis, test_uniform(&random, 0, 360));
        fr_mat4 move = fr_mat4_translation(test_point(&random, 2));
        dress(test_add_shape(p, shape, fr_mat4_multiply(&move, &turn)), &random, texture);
    }
    dress(add_soup(p, &random, 0.1), &random, texture);
    dress(add_soup(p, &random, 2), &random, texture);
    return p;
}

void test_fill_with_noise(test_random *random, fr_image image) {
    for (size_t i = 0; i < (size_t)4 * image.width * image.height; i++)
        image.pixels[i] = (uint8_t)(i % 4 < 3                ? test_below(random, 256)
                                    : test_below(random, 16) ? 255
                                                             : 1 + test_below(random, 255));
}

fr_mat3 test_wild_map(test_random *random, int kind) {
    double size = kind % 5 == 0 ? 0.05 : kind % 5 == 1 ? 1e12 : 1.2;
    fr_vec3 x = test_point(random, size);
    fr_vec3 y = test_point(random, size);
    fr_vec3 w = test_point(random, kind % 2 ? 0.02 : 0.002);
    return (fr_mat3){{{x.x, x.y, 100 + x.z}, {y.x, y.y, 40 + y.z}, {w.x, w.y, 1}}};
}
