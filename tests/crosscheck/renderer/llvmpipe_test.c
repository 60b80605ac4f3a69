/* Triangle soups that pass behind the eye and through the near and far planes, beside llvmpipe. */
#include <criterion/criterion.h>
#include <stdio.h>

#include "math/mat4.h"
#include "peer/llvmpipe.h"
#include "support/picture.h"
#include "support/random.h"

enum { WIDTH = 400, HEIGHT = 300, PIXELS = WIDTH * HEIGHT, TRIANGLES = 60, SOUPS = 40 };

static void compare_soups(bool cull) {
    static float depths[PIXELS];
    peer_begin(&(peer_options){WIDTH, HEIGHT, 1, .cull = cull, .shading = PEER_UNLIT});
    test_random random = {cull};
    size_t covered = 0;
    size_t differing = 0;
    for (int soup = 0; soup < SOUPS; soup++) {
        float positions[3 * TRIANGLES][3];
        fr_vec3 center = {0};
        for (int i = 0; i < 3 * TRIANGLES; i++) {
            center = i % 3 ? center : fr_add(test_point(&random, 4), (fr_vec3){0, 0, -3});
            fr_vec3_store(positions[i], fr_add(center, test_point(&random, soup % 2 ? 1 : 3)));
        }
        fr_mesh_desc desc = {(size_t)3 * TRIANGLES, (const float *)positions, .triangles.count = TRIANGLES};
        test_picture *p = test_picture_begin(WIDTH, HEIGHT);
        test_use_perspective(p, 70, 0.7, 6);
        test_add_mesh(p, desc)->double_sided = !cull;
        test_draw(p);

        peer_mesh mesh = peer_upload(&desc);
        peer_clear();
        peer_draw(&mesh, &p->view, &p->instances[0].world_from_model, 1);
        peer_finish();
        peer_read_depth(depths);
        for (int i = 0; i < PIXELS; i++) {
            float theirs = depths[(HEIGHT - 1 - i / WIDTH) * WIDTH + i % WIDTH];
            covered += theirs < 1;
            differing +=
                (theirs < 1) != (p->frame.id[i] != 0) || fabsf(theirs - p->frame.pseudodepth[i]) > 2e-4F;
        }
        test_picture_end(p);
    }
    double share = (double)differing / (SOUPS * PIXELS);
    printf("%s: %.4f%% of the pixels differ from llvmpipe's\n", cull ? "culled" : "both sides", 100 * share);
    cr_assert_gt(covered, SOUPS * PIXELS / 4);
    cr_assert_lt(share, 0.0005);
}

Test(llvmpipe, agrees_on_coverage_and_depth) {
    compare_soups(false);
}

Test(llvmpipe, agrees_on_back_faces) {
    compare_soups(true);
}
