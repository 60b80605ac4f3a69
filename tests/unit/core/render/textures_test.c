#include <string.h>

#include "base/macros.h"
#include "expected_colors.h"

Test(textures, cut_out_texels_are_holes_in_every_output) {
    uint8_t texels[] = {255, 0, 0, 255, 0, 255, 0, 100};
    for (fr_alpha_mode mode = FR_ALPHA_MASK; mode <= FR_ALPHA_BLEND; mode++) {
        test_picture *p = test_picture_begin(16, 8);
        p->options.samples = 4;
        fr_material *material = test_add_card(p, -0.5, -0.5, 15.5, 7.5, 1);
        material->alpha_mode = mode;
        material->color_map = (fr_map){test_add_texture(p, (fr_image){2, 1, texels}, FR_TEXTURE_COLOR),
                                       .filter = FR_FILTER_NEAREST};
        test_draw(p);
        for (int i = 0; i < 128; i++) {
            bool solid = i % 16 < 8;
            cr_assert_eq(test_color_at(p, i % 16, i / 16), solid                   ? 0xff0000ff
                                                           : mode == FR_ALPHA_MASK ? 0
                                                                                   : 0x00ff0064);
            cr_assert(p->frame.id[i] == solid && p->frame.depth[i] == solid);
        }
        test_picture_end(p);
    }
}

Test(textures, textures_wrap_and_filter_in_linear_light) {
    uint8_t texels[] = {0, 0, 0, 255, 255, 255, 255, 255};
    /* u runs from -1 to 1 over sixteen pixels; the texels' centres are at 1/4 and 3/4. */
    static const double wanted[3][8] = {{0.375, 0.125, 0.125, 0.375, 0.625, 0.875, 0.875, 0.625},
                                        {0, 0, 0.125, 0.375, 0.625, 0.875, 1, 1},
                                        {0, 0, 0.125, 0.375, 0.625, 0.875, 1, 1}};
    for (fr_wrap wrap = FR_WRAP_REPEAT; wrap <= FR_WRAP_MIRROR; wrap++) {
        test_picture *p = test_picture_begin(16, 1);
        test_add_card(p, -0.5, -4, 15.5, 4, 1)->color_map =
            (fr_map){test_add_texture(p, (fr_image){2, 1, texels}, FR_TEXTURE_COLOR), wrap, .transformed = true,
                     .transform = {{2, 0, -1}, {0, 1, 0}}};
        test_draw(p);
        for (int x = 0; x < 16; x++) {
            double grey = x >= 8 || wrap == FR_WRAP_REPEAT ? wanted[wrap][x % 8]
                          : wrap == FR_WRAP_CLAMP          ? 0
                                                           : wanted[wrap][7 - x];
            expect_near(p, x, 0, grey, grey, grey);
        }
        test_picture_end(p);
    }
}

Test(textures, a_shrunken_checkerboard_is_an_even_grey) {
    for (int side = 63; side <= 64; side++) {
        uint32_t texels[64 * 64];
        for (int i = 0; i < side * side; i++)
            texels[i] = (i % side + i / side) % 2 ? 0xffffffff : 0xff000000;
        test_picture *p = test_picture_begin(7, 7);
        test_add_card(p, -0.5, -0.5, 6.5, 6.5, 1)->color_map.texture =
            test_add_texture(p, (fr_image){side, side, (uint8_t *)texels}, FR_TEXTURE_COLOR);
        test_draw(p);
        for (int i = 0; i < 49; i++)
            expect_near(p, i % 7, i / 7, 0.5, 0.5, 0.5);
        test_picture_end(p);
    }
}

Test(textures, a_texture_does_not_wrap_at_its_own_border) {
    uint8_t texels[] = {255, 0, 0, 255, 0, 255, 0, 255};
    for (int samples = 1; samples <= 16; samples *= 4) {
        test_picture *p = test_picture_begin(8, 8);
        p->options.samples = samples;
        test_add_card(p, -1, 6.3, 9, 1, 1)->color_map = /* upside down, so that v = 1 is on a row of centres */
            (fr_map){test_add_texture(p, (fr_image){1, 2, texels}, FR_TEXTURE_COLOR),
                     .filter = FR_FILTER_NEAREST};
        test_draw(p);
        for (int x = 0; x < 8; x++)
            cr_assert(test_color_at(p, x, 1) >> 8 == 0x00ff00 && test_color_at(p, x, 6) >> 8 == 0xff0000);
        test_picture_end(p);
    }
}

/* The fragments of a pixel on the diagonal are shaded apart, and their mean must still be the centre's value.
 */
Test(textures, a_texture_at_its_own_size_comes_out_as_given) {
    uint32_t texels[16 * 16];
    for (uint32_t i = 0; i < 16 * 16; i++)
        texels[i] = i * 0x9e3779b1U >> 8 | 0xff000000;
    for (int samples = 1; samples <= 16; samples *= 4) {
        test_picture *p = test_picture_begin(16, 16);
        p->options.samples = samples;
        test_add_card(p, -0.5, -0.5, 15.5, 15.5, 1)->color_map.texture =
            test_add_texture(p, (fr_image){16, 16, (uint8_t *)texels}, FR_TEXTURE_COLOR);
        test_draw(p);
        cr_assert_arr_eq(p->frame.color, texels, sizeof texels, "%d samples", samples);
        test_picture_end(p);
    }
}

static double linear_from_byte(int byte) {
    return byte <= 10 ? byte / 255.0 / 12.92 : pow((byte / 255.0 + 0.055) / 1.055, 2.4);
}

/* A wall recedes to the right, so that neighbouring pixels pass from the finest level of its texture to the
 * mipmaps. The texture's rows are all the same, and are so flat that no level changes them: red is even, green
 * steps once in the middle, and blue is full. */
static void expect_receding_wall(fr_image image, fr_texture_kind kind, float u_scale) {
    enum { WIDTH = 200, HEIGHT = 3 };
    for (size_t i = 0; i < (size_t)image.width * image.height; i++)
        memcpy(image.pixels + 4 * i,
               (uint8_t[]){77, (int)(i % image.width) < image.width / 2 ? 30 : 200, 255, 255}, 4);
    test_picture *p = test_picture_begin(WIDTH, HEIGHT);
    test_use_perspective(p, 2 * atan((double)HEIGHT / WIDTH) * 180 / M_PI, 0.1, 100);
    fr_material *material =
        test_add_mesh(p, (fr_mesh_desc){4, (const float[]){-1, 1, -1, -1, -1, -1, 9, -1, -9, 9, 1, -9},
                                        .uvs = {(const float[]){-1, 0.5F, -1, 0.5F, 9, 0.5F, 9, 0.5F}},
                                        .triangles = {.count = 2, (const uint32_t[]){0, 1, 2, 0, 2, 3}}});
    material->color_map = (fr_map){test_add_texture(p, image, kind), .transformed = true,
                                   .transform = {{u_scale, 0, 0.5F}, {0, 1, 0}}};
    test_draw(p);
    bool srgb = kind == FR_TEXTURE_COLOR;
    for (int x = 0; x < WIDTH; x++) {
        int green = x < WIDTH / 2 ? 30 : 200;
        if (abs(x - WIDTH / 2) > 4)
            expect_near(p, x, 1, srgb ? linear_from_byte(77) : 77 / 255.0,
                        srgb ? linear_from_byte(green) : green / 255.0, 1);
    }
    test_picture_end(p);
}

Test(textures, every_way_of_storing_the_finest_level_joins_its_mipmaps) {
    static const struct {
        int width, height;
        fr_texture_kind kind;
    } CASES[] = {{1024, 5, FR_TEXTURE_COLOR}, {1024, 5, FR_TEXTURE_DATA}, {4096, 4098, FR_TEXTURE_COLOR}};
    for (size_t i = 0; i < FR_COUNT(CASES); i++) {
        fr_image image = {CASES[i].width, CASES[i].height, calloc((size_t)CASES[i].width * CASES[i].height, 4)};
        cr_assert_not_null(image.pixels);
        expect_receding_wall(image, CASES[i].kind, 40.0F / (float)image.width);
        free(image.pixels);
    }
}

Test(textures, data_takes_under_seven_bytes_a_texel) {
    static uint8_t pixels[1024][1024][4];
    fr_job job = {.budget = fr_budget_create(&(fr_budget_options){.limit = 7 * sizeof pixels / 4})};
    fr_image image = {1024, 1024, **pixels};
    fr_texture *texture = fr_texture_create(&job, &image, FR_TEXTURE_DATA);
    cr_assert_not_null(texture, "%s", job.error.message);
    fr_texture_destroy(texture);
    fr_budget_destroy(job.budget);
}
