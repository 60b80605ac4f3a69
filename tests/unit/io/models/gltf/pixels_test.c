/* The clauses of glTF 2.0 that only a picture shows. */
#include "camera/resolve.h"
#include "draft.h"
#include "render/render.h"
#include "support/picture.h"

enum { WIDTH = 16 };

/* The draft's first instance, in one row of pixels whose centres are at x = 0, 1, 2... A `texture` replaces its
 * own. */
static void draw_row(test_picture *p, const fr_texture *texture, bool unlit) {
    fr_placed instance = draft_load()->instances[0];
    fr_appearance material = *instance.material;
    if (texture)
        material.maps[FR_SLOT_COLOR].texture = texture;
    material.unlit |= unlit;
    instance.material = &material;
    fr_snapshot scene = {.instances = &instance,
                         .instance_count = 1,
                         .lights = p->scene.lights,
                         .light_count = p->scene.light_count};
    bool drawn;
    cr_assert(fr_snapshot_view(&p->job, &p->camera, &scene, (fr_rect){0, 0, WIDTH, 1}, &p->view));
    cr_assert(fr_snapshot_draw(&p->job, &scene, &p->view, &(fr_draw_options){.antialias = 1},
                               &(fr_target){WIDTH, 1, {p->frame.color}}, &drawn));
}

/* Of pixel 0, which looks at u = 1.25 / 8 in a texture of eight texels. Its mipmaps are 0.5, 1, 0, 0 and 0.75,
 * 0. */
static double sample(int magnify, int minify, float texels_per_pixel) {
    static const uint8_t greys[] = {0, 255, 255, 255, 0, 0, 0, 0};
    uint8_t texels[8][4];
    for (int i = 0; i < 8; i++)
        memcpy(texels[i], (uint8_t[]){greys[i], greys[i], greys[i], 255}, 4);
    draft_begin_triangle();
    draft_attribute("POSITION", DRAFT_FLOATS("VEC3", 3, -8, -8, -1, 8, -8, -1, 0, 8, -1));
    float u = 1.25F / 8;
    draft_attribute("TEXCOORD_0",
                    DRAFT_FLOATS("VEC2", 3, u - texels_per_pixel, 0, u + texels_per_pixel, 0, u, 0));
    draft_texture(0, 0, 0);
    draft_set("textures/0/sampler", "%d",
              draft_add("samplers", "{'magFilter': %d, 'minFilter': %d, 'wrapS': 33071}", magnify, minify));
    draft_set("meshes/0/primitives/0/material", "%d",
              draft_add("materials", "{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}},"
                                     "'extensions': {'KHR_materials_unlit': {}}}"));
    test_picture *p = test_picture_begin(WIDTH, 1);
    draw_row(p, test_add_texture(p, (fr_image){8, 1, texels[0]}, FR_TEXTURE_COLOR), false);
    double grey = fr_color_from_srgb((test_color_at(p, 0, 0) >> 24) / 255.0, 0, 0, 1).r;
    test_picture_end(p);
    return grey;
}

Test(gltf_pixels, magnify_and_minify_each_by_its_own_filter) {
    /* At the level 1.25. Level 1 gives 0.5 or, between texels, 0.5625; level 2 gives 0.75. */
    static const struct {
        int minify;
        double grey;
    } cases[] = {{9728, 1}, {9729, 0.75}, {9984, 0.5}, {9985, 0.5625}, {9986, 0.5625}, {9987, 0.609375}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        int minify = cases[i].minify;
        cr_expect_float_eq(sample(9728, minify, 0.5F), 1, 0.006, "%d", minify);
        cr_expect_float_eq(sample(9729, minify, 0.5F), 0.75, 0.006, "%d", minify);
        cr_expect_float_eq(sample(9728, minify, 2.3784F), cases[i].grey, 0.006, "%d", minify);
        cr_expect_float_eq(sample(9729, minify, 2.3784F), minify < 9984 ? cases[i].grey : 0.609375, 0.006, "%d",
                           minify);
    }
}

static void expect_color(bool unlit, uint32_t color) {
    test_picture *p = test_picture_begin(WIDTH, 1);
    draw_row(p, NULL, unlit);
    cr_expect_eq(test_color_at(p, 4, 0), color, "%08x, not %08x", test_color_at(p, 4, 0), color);
    test_picture_end(p);
}

Test(gltf_pixels, lines_and_points_are_base_colour_plus_emission) {
    for (int mode = 0; mode < 2; mode++) {
        draft_begin_triangle();
        draft_attribute("POSITION", DRAFT_FLOATS("VEC3", 2, mode ? 0 : 4, 0, -1, 9, 0, -1));
        draft_set("meshes/0/primitives/0/mode", "%d", mode);
        draft_set("meshes/0/primitives/0/material", "%d",
                  draft_add("materials", "{'pbrMetallicRoughness': {'baseColorFactor': [1, 0, 0, 1]},"
                                         "'emissiveFactor': [0, 1, 1]}"));
        expect_color(false, 0xffffffff);
        expect_color(true, 0xff0000ff);
        draft_attribute("COLOR_0", DRAFT_FLOATS("VEC3", 2, 0, 0, 0, 0, 0, 0));
        expect_color(false, 0x00ffffff);
        draft_attribute("TEXCOORD_0", DRAFT_FLOATS("VEC2", 2, 0, 0, 1, 0));
        draft_set("materials/0/emissiveTexture/index", "%d", draft_texture(255, 128, 0));
        expect_color(false, 0x008000ff);
    }
}
