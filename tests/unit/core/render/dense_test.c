/* Meshes with many triangles to a pixel, of which most cover no sample. */
#include <criterion/criterion.h>

#include "support/picture.h"

enum { SIDE = 5, MOST_STEPS = 32 };

/* A grid from the corner of pixel (1, 1) to that of (SIDE - 1, SIDE - 1). With a power of two for `steps` a
 * pixel, samples lie on its edges and its vertices. */
static fr_material *add_grid(test_picture *p, int steps) {
    enum { MOST = (SIDE - 2) * MOST_STEPS + 1 };
    static float positions[MOST * MOST][3];
    static uint32_t triangles[MOST * MOST][6];
    uint32_t points = (uint32_t)((SIDE - 2) * steps + 1);
    size_t cells = 0;
    for (uint32_t y = 0, at = 0; y < points; y++)
        for (uint32_t x = 0; x < points; x++, at++) {
            positions[at][0] = 0.5F + (float)x / (float)steps;
            positions[at][1] = -0.5F - (float)y / (float)steps;
            positions[at][2] = -1;
            const uint32_t corners[6] = {at, at + points, at + points + 1, at, at + points + 1, at + 1};
            for (int i = 0; i < 6; i++)
                triangles[cells][i] = corners[i];
            cells += x + 1 < points && y + 1 < points;
        }
    return test_add_mesh(
        p, (fr_mesh_desc){(size_t)points * points, *positions, .triangles = {.count = 2 * cells, *triangles}});
}

/* The grid is half clear, so a sample that is missed or covered twice changes its pixel's alpha. */
static void expect_each_sample_once(fr_simd simd, int samples, int steps, bool with_ids) {
    test_picture *p = test_picture_begin(SIDE, SIDE);
    p->job.simd = simd;
    p->options.samples = samples;
    p->frame = (fr_frame){SIDE, SIDE, .color = p->frame.color, .id = with_ids ? p->frame.id : NULL};
    fr_material *material = add_grid(p, steps);
    material->alpha_mode = FR_ALPHA_BLEND;
    material->color.a = 0.6F;
    test_draw(p);
    for (int i = 0; i < SIDE * SIDE; i++) {
        bool inside = i % SIDE % (SIDE - 1) && i / SIDE % (SIDE - 1);
        cr_assert_eq(test_color_at(p, i % SIDE, i / SIDE), inside ? 0xffffff99 : 0,
                     "pixel %d, %d samples, %d steps", i, samples, steps);
        cr_assert(!with_ids || p->frame.id[i] == inside);
    }
    test_picture_end(p);
}

Test(dense, a_fine_grid_covers_each_sample_once) {
    static const int STEPS[] = {4, 7, 16, 19, MOST_STEPS};
    for (fr_simd simd = FR_SIMD_BASELINE; simd <= FR_SIMD_AVX512; simd++)
        for (int samples = 1; fr_simd_supported(simd) && samples <= 16; samples *= 4)
            for (size_t i = 0; i < 2 * sizeof STEPS / sizeof *STEPS; i++)
                expect_each_sample_once(simd, samples, STEPS[i / 2], i % 2);
}
