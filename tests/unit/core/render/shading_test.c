#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "expected_colors.h"
#include "math/mat4.h"

Test(shading, unlit_colours_come_out_as_given) {
    for (int byte = 0; byte < 256; byte++) {
        test_picture *p = test_picture_begin(3, 1);
        p->options.samples = byte % 2 ? 4 : 1;
        fr_color color = fr_color_from_srgb(byte / 255.0, (255 - byte) / 255.0, 0.5, 1);
        test_add_card(p, -0.5, -1, 0.5, 1, 1)->color = color;
        uint8_t texel[] = {byte, 255 - byte, 128, 255};
        test_add_card(p, 0.5, -1, 1.5, 1, 1)->color_map.texture =
            test_add_texture(p, (fr_image){1, 1, texel}, FR_TEXTURE_COLOR);
        color = fr_color_from_srgb(byte / 255.0, (255 - byte) / 255.0, 128 / 255.0, 1);
        test_add_mesh(p, (fr_mesh_desc){1, (const float[]){2, 0, -1}, .colors = &color, .points.count = 1});
        test_draw(p);
        for (int x = 0; x < 3; x++)
            cr_assert_eq(test_color_at(p, x, 0), (uint32_t)byte << 24 | (255U - byte) << 16 | 0x80ff,
                         "%d at %d", byte, x);
        test_picture_end(p);
    }
}

/* With w = 1 and w = 3 at the ends, the middle of the picture is a quarter of the way along. */
Test(shading, attributes_are_correct_in_perspective) {
    const float positions[] = {-0.5F, 0, -1, 1.5F, 0, -3, 1.5F, 1, -3, 1.5F, -1, -3};
    const fr_color colors[] = {{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 1, 0, 1}, {0, 1, 0, 1}};
    for (int kind = 0; kind < 3; kind++) {
        test_picture *p = test_picture_begin(101, 101);
        test_use_perspective(p, 90, kind == 2 ? 1.25 : 0.1, 10);
        fr_mesh_desc desc = {4, positions, .colors = colors};
        *(kind ? &desc.lines : &desc.triangles) =
            (fr_primitives){.count = 1, kind ? (const uint32_t[]){0, 1} : (const uint32_t[]){0, 3, 2}};
        test_add_mesh(p, desc);
        test_draw(p);
        expect_near(p, 50, 50, 0.75, 0.25, 0);
        cr_assert_float_eq(p->frame.depth[50 * 101 + 50], 1.5, 1e-6);
        test_picture_end(p);
    }
}

/* Appendix B of the glTF specification, with its exact shadowing term, times pi. */
static double gltf_reflection(fr_vec3 n, fr_vec3 l, fr_vec3 v, double base, double metallic, double roughness) {
    fr_vec3 h = fr_unit(fr_add(l, v));
    double a2 = pow(roughness, 4);
    double nl = fr_dot(n, l);
    double nv = fr_dot(n, v);
    double d = a2 / pow(pow(fr_dot(n, h), 2) * (a2 - 1) + 1, 2);
    double visibility = 1 / (nl + sqrt(a2 + (1 - a2) * nl * nl)) / (nv + sqrt(a2 + (1 - a2) * nv * nv));
    double f0 = 0.04 + (base - 0.04) * metallic;
    double f = f0 + (1 - f0) * pow(1 - fr_dot(v, h), 5);
    return nl * ((1 - f) * base * (1 - metallic) + f * d * visibility);
}

Test(shading, lights_follow_the_gltf_model) {
    const fr_vec3 up = {0, 0, 1};
    for (int run = 0; run < 12; run++) {
        test_picture *p = test_picture_begin(9, 9);
        fr_material *material = test_add_card(p, -1, -1, 10, 10, 10);
        material->unlit = false;
        material->color = (fr_color){0.8F, 0.4F, 0.1F, 1};
        material->metallic = (float)(run % 2);
        material->roughness = run % 4 < 2 ? 0.7F : 0.5F;
        material->emissive[2] = 0.1F;
        fr_light light = {
            FR_LIGHT_DIRECTIONAL + run / 4, {1, 1, 1, 1}, run < 4 ? 0.5 : 50, {4, -4, 0}, {0.1, 0, -1}, 10, 25};
        p->scene.lights = &light;
        p->scene.light_count = 1;
        test_draw(p);
        for (int i = 0; i < 81; i++) {
            int y = i / 9;
            fr_vec3 offset = fr_sub(light.position, (fr_vec3){i % 9, -y, -10});
            fr_vec3 l = fr_unit(run < 4 ? fr_scale(light.direction, -1) : offset);
            double strength = light.intensity / (run < 4 ? 1 : fr_dot(offset, offset));
            double outer = cos(25 * M_PI / 180);
            if (light.type == FR_LIGHT_SPOT)
                strength *= pow(
                    fr_clamp((-fr_dot(l, fr_unit(light.direction)) - outer) / (cos(10 * M_PI / 180) - outer), 0,
                             1),
                    2);
            double seen[3];
            for (int c = 0; c < 3; c++)
                seen[c] = strength * gltf_reflection(up, l, up, (double[]){0.8, 0.4, 0.1}[c],
                                                     material->metallic, material->roughness);
            expect_near(p, i % 9, y, seen[0], seen[1], seen[2] + 0.1);
        }
        test_picture_end(p);
    }
}

Test(shading, white_under_a_light_of_one_is_about_white) {
    for (fr_light_type type = FR_LIGHT_AMBIENT; type <= FR_LIGHT_SPOT; type++) {
        test_picture *p = test_picture_begin(1, 1);
        fr_material *material = test_add_card(p, -1, -1, 1, 1, 1);
        material->unlit = false;
        material->roughness = 1;
        p->scene.lights = &(fr_light){type, {1, 1, 1, 1}, 1, .direction = {0, 0, -1}, .outer_angle = 45};
        p->scene.light_count = 1;
        test_draw(p);
        cr_assert_geq(p->frame.color[0], 250);
        p->scene.light_count = 0;
        test_draw(p);
        cr_assert_eq(test_color_at(p, 0, 0), 0x000000ff);
        test_picture_end(p);
    }
}

/* A normal map's red leans toward +u, and its green toward the top of the texture. The triangle's u runs along
 * `tangent` before it is stretched along x; the tangent is given, and then left to be derived. */
static void expect_lean(const float uvs[6], fr_vec3 tangent, double stretch, fr_vec3 toward_light) {
    uint8_t texel[] = {191, 223, 191, 255};
    fr_vec3 u = fr_unit((fr_vec3){stretch * tangent.x, tangent.y, 0});
    fr_vec3 normal = fr_unit((fr_vec3){127 * u.x - 191 * u.y, 127 * u.y + 191 * u.x, 127});
    const float x = (float)tangent.x, y = (float)tangent.y;
    for (int given = 0; given < 2; given++) {
        test_picture *p = test_picture_begin(1, 1);
        fr_material *material = test_add_mesh(
            p, (fr_mesh_desc){3, (const float[]){-2, 2, -1, -2, -6, -1, 6, 2, -1},
                              .tangents = given ? (const float[]){x, y, 0, 1, x, y, 0, 1, x, y, 0, 1} : NULL,
                              .uvs = {uvs}, .triangles.count = 1});
        p->instances[0].world_from_model =
            (fr_mat4){{{stretch, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
        material->unlit = false;
        material->roughness = 1;
        material->normal_map.texture = test_add_texture(p, (fr_image){1, 1, texel}, FR_TEXTURE_DATA);
        p->scene.lights =
            &(fr_light){FR_LIGHT_DIRECTIONAL, {1, 1, 1, 1}, 0.5, .direction = fr_scale(toward_light, -1)};
        p->scene.light_count = 1;
        test_draw(p);
        double grey = 0.5 * gltf_reflection(normal, fr_unit(toward_light), (fr_vec3){0, 0, 1}, 1, 0, 1);
        expect_near(p, 0, 0, grey, grey, grey);
        test_picture_end(p);
    }
}

Test(shading, a_normal_map_leans_the_normal) {
    expect_lean((const float[]){0, 0, 0, 1, 1, 0}, (fr_vec3){1, 0, 0}, 1, (fr_vec3){1, 2, 1});
}

Test(shading, a_tangent_stretches_with_its_instance) {
    expect_lean((const float[]){0, 0, -4, 4, 4, 4}, fr_unit((fr_vec3){1, 1, 0}), 3, (fr_vec3){1, 1, 1});
}

Test(shading, metal_roughness_occlusion_and_emission_come_from_their_channels) {
    test_picture *p = test_picture_begin(2, 1);
    uint8_t packed[] = {51, 153, 255, 255};
    uint8_t glow[] = {255, 0, 188, 255};
    const fr_texture *data = test_add_texture(p, (fr_image){1, 1, packed}, FR_TEXTURE_DATA);
    fr_material *metal = test_add_card(p, -0.5, -1, 0.5, 1, 1);
    fr_material *dim = test_add_card(p, 0.5, -1, 1.5, 1, 1);
    metal->unlit = dim->unlit = false;
    metal->metallic = metal->roughness = dim->roughness = 1;
    metal->metallic_roughness_map.texture = dim->occlusion_map.texture = data;
    dim->emissive_map.texture = test_add_texture(p, (fr_image){1, 1, glow}, FR_TEXTURE_COLOR);
    dim->emissive[0] = dim->emissive[1] = dim->emissive[2] = 0.5F;
    p->scene.lights = &(fr_light){FR_LIGHT_DIRECTIONAL, {1, 1, 1, 1}, 0.25, .direction = {0, 0, -1}};
    p->scene.light_count = 1;
    test_draw(p);
    const fr_vec3 up = {0, 0, 1};
    double grey = 0.25 * gltf_reflection(up, up, up, 1, 1, 0.6);
    expect_near(p, 0, 0, grey, grey, grey);
    p->scene.lights = &(fr_light){FR_LIGHT_AMBIENT, {1, 1, 1, 1}, .intensity = 1};
    test_draw(p);
    expect_near(p, 1, 0, 0.2 + 0.5, 0.2, 0.2 + 0.25);
    test_picture_end(p);
}

/* Each pixel shows several slivers, none of which need hold its centre. */
Test(shading, slivers_take_their_colour_from_where_they_are) {
    enum { STRIPS = 40 };
    float positions[2 * STRIPS + 2][3];
    fr_color colors[2 * STRIPS + 2];
    uint32_t triangles[2 * STRIPS][3];
    for (uint32_t i = 0; i < 2 * STRIPS + 2; i++) {
        uint32_t strip = i / 2;
        fr_vec3_store(positions[i], (fr_vec3){strip * 0.31 - 1, i % 2 ? -63.5 : 0.5, -1});
        colors[i] = (fr_color){0.5F + 0.5F * (float)(i % 2), 0, 0, 1};
        for (uint32_t corner = 0; i < 2 * STRIPS && corner < 3; corner++)
            triangles[i][corner] = i + corner;
    }
    test_picture *p = test_picture_begin(8, 64);
    p->options.samples = 4;
    test_add_mesh(p, (fr_mesh_desc){2 * STRIPS + 2, (const float *)positions, .colors = colors,
                                    .triangles = {.count = (size_t)2 * STRIPS, (const uint32_t *)triangles}});
    test_draw(p);
    for (int y = 0; y < 64; y++)
        for (int x = 0; x < 8; x++)
            expect_near(p, x, y, 0.5 + (y + 0.5) / 128, 0, 0);
    test_picture_end(p);
}

Test(shading, a_gradient_has_no_seam_between_triangles) {
    const fr_color colors[] = {{0.2F, 0, 0, 1}, {0.6F, 0, 0, 1}, {1, 0, 0, 1}, {0.6F, 0, 0, 1}};
    for (int samples = 4; samples <= 16; samples *= 4) {
        test_picture *p = test_picture_begin(4, 4);
        p->options.samples = samples;
        test_add_mesh(
            p, (fr_mesh_desc){
                   4, (const float[]){-0.5F, 0.5F, -1, -0.5F, -3.5F, -1, 3.5F, -3.5F, -1, 3.5F, 0.5F, -1},
                   .colors = colors, .triangles = {.count = 2, (const uint32_t[]){0, 1, 2, 0, 2, 3}}});
        test_draw(p);
        for (int i = 0; i < 4; i++)
            expect_near(p, i, i, 0.3 + 0.2 * i, 0, 0);
        test_picture_end(p);
    }
}

Test(shading, a_light_lights_a_vast_floor_as_it_does_a_small_one) {
    uint8_t small[32 * 32 * 4];
    for (int vast = 0; vast < 2; vast++) {
        test_picture *p = test_picture_begin(32, 32);
        p->camera = (fr_camera){.pose = FR_POSE_LOOK_AT, .eye = {1, 3, 2}, .target.given = true};
        double size = vast ? 1e6 : 100;
        test_add_shape(p, FR_SHAPE_PLANE, fr_mat4_scaling((fr_vec3){size, size, size}))->unlit = false;
        p->scene.lights = &(fr_light){FR_LIGHT_POINT, {1, 1, 1, 1}, 0.2, .position = {0, 0.5, 0}};
        p->scene.light_count = 1;
        test_draw(p);
        for (size_t i = 0; vast && i < sizeof small; i++)
            cr_assert_leq(abs(small[i] - p->frame.color[i]), 1);
        memcpy(small, p->frame.color, sizeof small);
        test_picture_end(p);
    }
}
