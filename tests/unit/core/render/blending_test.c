#include "base/macros.h"
#include "expected_colors.h"

Test(blending, blending_follows_depth_in_each_pixel) {
    for (int samples = 1; samples <= 16; samples *= 4) {
        test_picture *p = test_picture_begin(20, 4);
        p->options = (fr_render_options){samples, .background = {0, 0, 255, 255}};
        fr_material *red = test_add_card(p, -1, -1, 21, 5, 5);
        fr_material *green = test_add_mesh(
            p, (fr_mesh_desc){3, (const float[]){-10, 50, -1, -10, -50, -1, 40, 0, -11}, .triangles.count = 1});
        red->color = (fr_color){1, 0, 0, 0.5F};
        green->color = (fr_color){0, 1, 0, 0.25F};
        red->alpha_mode = green->alpha_mode = FR_ALPHA_BLEND;
        test_add_card(p, 17.5, -1, 21, 5, 5.5);
        test_draw(p);
        expect_near(p, 3, 1, 0.375, 0.25, 0.375);
        expect_near(p, 15, 1, 0.5, 0.125, 0.375);
        expect_near(p, 19, 1, 1, 0.5, 0.5);
        cr_assert_eq(p->frame.id[23], 1, "an alpha of a half counts, and a quarter does not");
        test_picture_end(p);
    }
}

/* So many layers get smaller tiles. They are listed in no order of depth. */
Test(blending, many_layers_blend_from_back_to_front) {
    enum { LAYERS = 37, WIDTH = 70, HEIGHT = 10 };
    for (int samples = 1; samples <= 16; samples *= 4) {
        test_picture *p = test_picture_begin(WIDTH, HEIGHT);
        p->options = (fr_render_options){samples, .background = {0, 0, 0, 255}};
        fr_color colors[LAYERS];
        for (int i = 0; i < LAYERS; i++) {
            int layer = i * 11 % LAYERS;
            fr_material *card = test_add_card(p, -1, -1, WIDTH + 1, HEIGHT + 1, 50 - layer);
            card->alpha_mode = FR_ALPHA_BLEND;
            card->color = colors[layer] =
                (fr_color){(float)(layer % 2), (float)(layer % 3 == 0), (float)(layer < 30), 0.125F};
        }
        double r = 0, g = 0, b = 0;
        for (const fr_color *c = colors; c < colors + LAYERS; c++) {
            r += (c->r - r) * c->a;
            g += (c->g - g) * c->a;
            b += (c->b - b) * c->a;
        }
        test_draw(p);
        for (int at = 0; at < WIDTH * HEIGHT; at += 3)
            expect_near(p, at % WIDTH, at / WIDTH, r, g, b);
        test_picture_end(p);
    }
}

/* One mesh of cards in no order of depth, each of which ends at a column of its own. So neighbours have lists
 * of different lengths, on both sides of the most that are sorted a vector at a time. */
Test(blending, stacks_of_any_height_blend_from_back_to_front) {
    enum { LAYERS = 600, WIDTH = 150, HEIGHT = 6, STEP = LAYERS / WIDTH };
    static float positions[LAYERS][6][3];
    static fr_color colors[LAYERS][6];
    static const int CORNERS[6][2] = {{0, 0}, {0, 1}, {1, 1}, {0, 0}, {1, 1}, {1, 0}};
    int widths[LAYERS];
    for (int i = 0; i < LAYERS; i++) {
        int layer = i * 277 % LAYERS;
        widths[layer] = 1 + i / STEP;
        for (int corner = 0; corner < 6; corner++) {
            positions[i][corner][0] = CORNERS[corner][0] ? (float)widths[layer] - 0.5F : -2;
            positions[i][corner][1] = CORNERS[corner][1] ? -HEIGHT - 2 : 2;
            positions[i][corner][2] = (float)layer / 8 - 90;
            colors[i][corner] =
                (fr_color){(float)(layer % 2), (float)(layer % 5 == 0), (float)layer / LAYERS, 0.0625F};
        }
    }
    for (int samples = 1; samples <= 4; samples *= 4) {
        test_picture *p = test_picture_begin(WIDTH, HEIGHT);
        p->options = (fr_render_options){samples, .background = {0, 0, 0, 255}};
        test_add_mesh(p, (fr_mesh_desc){FR_COUNT(positions) * 6, **positions, .colors = *colors,
                                        .triangles.count = FR_COUNT(positions) * 2})
            ->alpha_mode = FR_ALPHA_BLEND;
        test_draw(p);
        for (int x = 0; x < WIDTH; x++) {
            double r = 0, g = 0, b = 0;
            for (int layer = 0; layer < LAYERS; layer++) {
                double alpha = x < widths[layer] ? 0.0625 : 0;
                r += (layer % 2 - r) * alpha;
                g += ((layer % 5 == 0) - g) * alpha;
                b += ((double)layer / LAYERS - b) * alpha;
            }
            expect_near(p, x, x % HEIGHT, r, g, b);
        }
        test_picture_end(p);
    }
}
